<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.sluice</groupId>
    <artifactId>sluice-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>sluice-standard</artifactId>
  <description>The modules that every function can require</description>

  <dependencies>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-schema</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <!-- PlatformModule names this version too. -->
      <groupId>org.webjars.npm</groupId>
      <artifactId>web-streams-polyfill</artifactId>
      <version>3.3.3</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
