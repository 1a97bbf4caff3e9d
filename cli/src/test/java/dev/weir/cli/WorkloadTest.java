package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkloadTest {
  private static final Path INPUTS = Invocation.ROOT.resolve("../shared/inputs/workloads");

  @TempDir Path folder;

  private Invocation check(String table, Object... more) throws IOException {
    return Invocation.of(
        Stream.concat(
                Stream.of(
                    "check",
                    "--json",
                    Files.writeString(
                        folder.resolve("w.csv"), table.replace("\\n", "\n").replace("\\t", "\t"))),
                Stream.of(more))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "trafficgen-DCTCP_CDF.txt, 1711250",
    "trafficgen-FB_CDF.txt, 342.2",
    "trafficgen-VL2_CDF.txt, 12658198.6",
    "abm-datamining.csv, 5036535.2",
    "abm-hadoop.csv, 3423728.4",
    "abm-websearch.csv, 1711222.5",
    "hpcc-AliStorage2019.txt, 40869.8",
    "hpcc-FbHdp_distribution.txt, 120420.8",
    "hpcc-GoogleRPC2008.txt, 2891.6",
    "hpcc-WebSearch_distribution.txt, 1711250",
    "mqecn-CDF_cache.tcl, 910748",
    "mqecn-CDF_dctcp.tcl, 1665860",
    "mqecn-CDF_hadoop.tcl, 4135304",
    "mqecn-CDF_vl2.tcl, 7470236",
    "homa-FacebookKeyValue_Sampled.txt, 187.5",
    "homa-Facebook_HadoopDist_All.txt, 127796.6",
    "homa-Google_AllRPC.txt, 2927.4",
    "homa-Google_SearchRPC.txt, 440.8",
    "homa-DCTCP_MsgSizeDist.txt, 1744.7"
  })
  void publishedTablesGiveTheirMeans(String name, double mean) throws IOException {
    assumeTrue(Files.isDirectory(INPUTS), "the published workloads are not beside the repository");
    assertThat(
            Invocation.of("check", "--json", INPUTS.resolve(name))
                .json()
                .get("mean_bytes")
                .asDouble())
        .isCloseTo(mean, withinPercentage(0.5));
  }

  @Test
  void publishedTableThatIsCutShortIsRefused() {
    assumeTrue(Files.isDirectory(INPUTS), "the published workloads are not beside the repository");
    Invocation run = Invocation.of("check", INPUTS.resolve("homa-FacebookKeyValueMsgSizeDist.txt"));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(":16: ", "stops at a probability of 0.47");
  }

  /** Half of the flows are spread from 1,000 to 2,000 bytes, and half from there to 10,000. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "1000 0\\n2000 0.5\\n10000 1",
        "# mine\\n\\n1e3, 0 # none\\n2e3, .5\\n1e4, 1.0\\n",
        "Flow sizes of 2024,\\nsize,cdf\\n1000,0\\n2000,0.5\\n10000,1\\n,\\n",
        "Größe;Anteil\\n1.000;0\\n2.000;0,5\\n10.000;1",
        "size\\tpercent\\n1 000\\t0 %\\n2 000\\t50,0 %\\n10 000\\t100 %",
        "size,cdf\\n\"1,000\",0%\\n\"2,000\",50%\\n\"10,000\",100%",
        "Size (KB),CDF\\n1,0\\n2,0.5\\n10,1",
        "1000 0,\\n2000 0.5,\\n10000 1,",
        "\"1000 0\"\\n\"2000 0.5\"\\n\"10000 1\"",
        "size,cdf,remarks\\n1000,0,least\\n2000,0.5,\\n10000,1,\"seen, 2 times\"",
        "1000 0\\n2000 0,5\\n10000 1",
        "cdf,size\\n0,1000\\n0.5,2000\\n1,10000",
        "size,cdf\\n１０００,0\\n2000,0.5\\n10000,1",
        "Flows on our 10 Gb links\\n1000 0\\n2000 0.5\\n10000 1",
        "# size (KB)  cdf\\n1 0\\n2 0.5\\n10 1",
        "Flow sizes\\nby the lab\\nin May\\nsize in kilobytes,cdf\\n1,0\\n2,0.5\\n10,1",
        "size,pdf,cdf\\n1000,0,0\\n2000,0.5,0.5\\n10000,0.5,1"
      })
  void tablesFromSpreadsheetsReadAlike(String table) throws IOException {
    assertThat(check(table).json().get("mean_bytes").asDouble()).isEqualTo(3750);
  }

  @Test
  void userOverridesUnitAndInterpolation() throws IOException {
    assertThat(
            check("1 0\n2 0.5\n10 1", "--unit", "packets", "--interpolation", "steps")
                .json()
                .get("mean_bytes")
                .asDouble())
        .isEqualTo(6 * 1460);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 0.5\\n2 0.3\\n3 1 | :2: the probability falls",
        ",size,cdf\\n0,1000,0\\n1,2000,0.5\\n2,10000,1 | :2: the first column may number the rows",
        "2024\\n1000 0\\n2000 0.5\\n10000 1 | :1: a lone number first is the mean",
        "1O00 0.2\\n2000 0.5\\n10000 1 | :1: \"1O00 0.2\" is not a size and a probability",
        "1.000;0\\n2.000;50\\n10.000;100 | :1: the point in the size may mark decimals or thousands",
        "size,cdf\\n1000,n/a\\n2000,0.5\\n10000,1 | :2: \"1000,n/a\" is not a size and a probability",
        "1000,about 0\\n2000,0.5\\n10000,1 | :1: \"1000,about 0\" is not a size and a probability",
        "0 1\\n5 1 | :2: every size that can occur is zero",
        "5 0.5\\n2 1 | :2: the size is below",
        "1 0.5\\n2 x\\n3 1 | :2: \"2 x\" is not a size and a probability",
        "1,0.5\\n2,x\\n3,1 | :2: \"2,x\" is not a size and a probability",
        "1 0.5\\n2 1 0.7\\n3 1 | :2: has 3 columns",
        "1 20\\n2 80 | :2: the table stops at a probability of 80",
        "0 0\\n0 1 | :2: every size is zero"
      })
  void badTableIsRefusedAtItsLine(String table, String message) throws IOException {
    Invocation run = check(table);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("w.csv" + message);
  }
}
