package dev.weir.southbound;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Text;
import io.grpc.ChannelCredentials;
import io.grpc.TlsChannelCredentials;
import io.grpc.util.CertificateUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * The PEM files of one side of a TLS connection. Each method reads them afresh, and throws {@link
 * InvalidInputException} for one that is not valid.
 *
 * @param ca the authorities that may vouch for the other side; empty for the system's
 * @param certificate this side's, with any intermediates after it
 * @param key the certificate's, in PKCS #8 without a password
 */
public record Tls(Optional<Path> ca, Optional<Path> certificate, Optional<Path> key) {
  private static final char[] NO_PASSWORD = {};

  public Tls {
    checkArgument(
        certificate.isPresent() == key.isPresent(), "a certificate and its key go together");
  }

  public SSLContext context() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys().getKeyManagers(), trust().getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** For a gRPC client. */
  ChannelCredentials credentials() {
    return TlsChannelCredentials.newBuilder()
        .keyManager(keys().getKeyManagers())
        .trustManager(trust().getTrustManagers())
        .build();
  }

  public KeyManagerFactory keys() {
    try {
      KeyStore store = emptyStore();
      if (certificate.isPresent() && key.isPresent()) {
        X509Certificate[] chain = certificates(certificate.get());
        store.setKeyEntry("own", privateKey(key.get(), chain[0]), NO_PASSWORD, chain);
      }
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, NO_PASSWORD);
      return factory;
    } catch (GeneralSecurityException | IOException e) {
      throw new InvalidInputException(
          certificate.map(Path::toString).orElse(""), 0, "cannot be used: " + e.getMessage());
    }
  }

  public TrustManagerFactory trust() {
    try {
      KeyStore store = ca.isPresent() ? emptyStore() : null;
      if (store != null) {
        for (X509Certificate authority : certificates(ca.orElseThrow())) {
          store.setCertificateEntry("ca" + store.size(), authority);
        }
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return factory;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static X509Certificate[] certificates(Path file) {
    String pem = pem(file, "CERTIFICATE");
    try {
      X509Certificate[] found =
          CertificateUtils.getX509Certificates(new ByteArrayInputStream(pem.getBytes(UTF_8)));
      if (found.length > 0) {
        return found;
      }
    } catch (GeneralSecurityException e) {
      throw new InvalidInputException(
          file.toString(), 0, "a certificate is damaged: " + e.getMessage());
    }
    throw new InvalidInputException(file.toString(), 0, "there is no certificate in PEM form");
  }

  private static PrivateKey privateKey(Path file, X509Certificate certificate)
      throws GeneralSecurityException {
    PrivateKey key;
    try {
      key =
          CertificateUtils.getPrivateKey(
              new ByteArrayInputStream(pem(file, "PRIVATE KEY").getBytes(UTF_8)));
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw new InvalidInputException(
          file.toString(),
          0,
          "there is no RSA or EC key in PKCS #8 form without a password; convert one with: openssl pkey -in OLD -out NEW");
    }
    Signature signature =
        Signature.getInstance(
            key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
    signature.initSign(key);
    byte[] signed = signature.sign();
    try {
      signature.initVerify(certificate.getPublicKey());
      if (signature.verify(signed)) {
        return key;
      }
    } catch (GeneralSecurityException e) {
      throw notItsKey(file);
    }
    throw notItsKey(file);
  }

  private static InvalidInputException notItsKey(Path file) {
    return new InvalidInputException(file.toString(), 0, "this is not the certificate's key");
  }

  /** The file's PEM blocks of one kind, tidied so that a strict parser accepts them. */
  private static String pem(Path file, String kind) {
    String text =
        Text.read(file)
            .lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty())
            .collect(joining("\n"));
    return Pattern.compile("-----BEGIN " + kind + "-----[^-]*-----END " + kind + "-----")
        .matcher(text)
        .results()
        .map(block -> block.group() + "\n")
        .collect(joining());
  }
}
