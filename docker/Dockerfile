# Build from the root of the checkout: docker build -f docker/Dockerfile -t sluice .
FROM maven:3-eclipse-temurin-25 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Dmaven.test.skip --activate-profiles archive --projects runtime/cli --also-make package
RUN mkdir /opt/sluice && tar -xzf runtime/target/sluice-*.tar.gz --strip-components=1 -C /opt/sluice

FROM eclipse-temurin:25-jdk
COPY --from=build /opt/sluice /opt/sluice
# The first use of these makes the start-up caches, which the user below may not write.
RUN /opt/sluice/bin/sluice run --help && /opt/sluice/bin/sluice path --help
RUN useradd --create-home --uid 10001 sluice && install -d -o sluice /data
USER 10001
VOLUME /data
# Half of the container's memory limit is the heap. The rest is for compiled code, stacks and network buffers.
ENV PATH=/opt/sluice/bin:$PATH SLUICE_HOST=0.0.0.0 SLUICE_PORT=8080 SLUICE_DATA=/data SLUICE_JAVA_OPTS=-XX:ErgoHeapSizeLimit=0
EXPOSE 8080
HEALTHCHECK --interval=10s --start-period=30s CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/$SLUICE_PORT && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.. 200' <&3"]
ENTRYPOINT ["sluice"]
CMD ["serve", "/opt/sluice/functions-examples"]
