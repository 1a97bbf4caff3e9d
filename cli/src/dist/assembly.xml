<?xml version="1.0" encoding="UTF-8"?>
<!-- What make dist packs. Files keep their paths, so that the docs' commands hold in the archive. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>dist</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>${project.build.directory}/weir.jar</source>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>src/dist/Makefile</source>
      <fileMode>0644</fileMode>
    </file>
  </files>

  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
  </dependencySets>

  <!-- The modes are given, so that the builder's umask does not shut other users out. -->
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <fileMode>0755</fileMode>
      <directoryMode>0755</directoryMode>
      <includes>
        <include>weir</include>
        <include>bmv2-docker/start-switch</include>
        <include>p4src/compile*.*</include>
        <include>topologies/mininet/*.py</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
      <includes>
        <include>LICENSE</include>
        <include>*.md</include>
        <include>bmv2-docker/**</include>
        <include>controller/protocol/src/main/protobuf/weir/scheduler/**</include>
        <include>deploy/**</include>
        <include>docs/**</include>
        <include>examples/**</include>
        <include>lab/testbed/src/main/python/weir_mininet.py</include>
        <include>p4src/**</include>
        <include>topologies/**</include>
      </includes>
      <excludes>
        <exclude>bmv2-docker/start-switch</exclude>
        <exclude>p4src/compile*.*</exclude>
        <exclude>topologies/mininet/*.py</exclude>
        <exclude>p4src/build/**</exclude>
        <exclude>**/target/**</exclude>
        <exclude>**/__pycache__/**</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
