# docker build --tag decorum .
# docker run --rm -v decorum:/var/lib/decorum decorum token add NAME --tokens /var/lib/decorum/tokens
# docker run --detach -v decorum:/var/lib/decorum -p 127.0.0.1:7411:7411 decorum
ARG BASE=docker.io/library/debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/setup scripts/
RUN scripts/setup package
COPY . .
RUN scripts/package

FROM ${BASE}
COPY --from=build /source/build-package/*.deb /tmp/
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends /tmp/*.deb && \
    apt-get clean && rm -rf /tmp/*.deb /var/lib/apt/lists/* && \
    install -d -m 700 -o 10001 -g 10001 /var/lib/decorum && \
    install -m 600 -o 10001 -g 10001 /dev/null /var/lib/decorum/tokens
USER 10001:10001
VOLUME /var/lib/decorum
EXPOSE 7411 7412
HEALTHCHECK --interval=10s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/7412 && printf 'GET /healthz HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '^ok' <&3"]
ENTRYPOINT ["decorumd"]
CMD ["--listen", "tcp:0.0.0.0:7411", "--metrics", "tcp:0.0.0.0:7412", \
     "--state-dir", "/var/lib/decorum", "--tokens", "/var/lib/decorum/tokens"]
