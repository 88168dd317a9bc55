<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.sluice</groupId>
    <artifactId>sluice-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sluice-runtime</artifactId>
  <description>The parts of the Sluice server and command line</description>
  <packaging>pom</packaging>

  <modules>
    <module>core</module>
    <module>sqlite</module>
    <module>redis</module>
    <module>server</module>
    <module>mqtt</module>
    <module>kafka</module>
    <module>testkit</module>
    <module>cli</module>
  </modules>

  <!-- A module that wants one of these executions gives it a phase. -->
  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <executions>
            <!-- Shares a module's test classes. It is made even when tests are skipped, as Maven still looks for it. -->
            <execution>
              <id>test-support</id>
              <phase>none</phase>
              <goals>
                <goal>test-jar</goal>
              </goals>
              <configuration>
                <skip>false</skip>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <executions>
            <!-- The tests of how functions behave, once more with the functions in child processes. -->
            <execution>
              <id>process-isolation</id>
              <phase>none</phase>
              <goals>
                <goal>test</goal>
              </goals>
              <configuration>
                <reportNameSuffix>process</reportNameSuffix>
                <systemPropertyVariables combine.children="append">
                  <isolation>process</isolation>
                </systemPropertyVariables>
              </configuration>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
