# ballastd and ballast. The image runs as an unprivileged user and writes only to /var/lib/ballast.

ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY dev .
RUN ./dev setup
COPY . .
RUN cmake --preset release -DBALLAST_BUILD_TESTS=OFF \
 && ./dev build \
 && strip build/release/bin/ballast build/release/bin/ballastd

FROM ${BASE}
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      ca-certificates libgrpc++1.51 libhwy1 libpq5 libprometheus-cpp-pull1.0 libspdlog1.10 \
      libicu72 libpugixml1v5 libsqlite3-0 libxlsxwriter4 libzip4 sqlite3 \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin ballast \
 && install -d -o ballast -g ballast /var/lib/ballast
COPY --from=build /src/build/release/bin/ballast /src/build/release/bin/ballastd /usr/local/bin/

# Listening on every address needs TLS and tokens, or BALLAST_ALLOW_INSECURE=true.
ENV BALLAST_LISTEN=0.0.0.0:50051 \
    BALLAST_METRICS_LISTEN=0.0.0.0:9464 \
    BALLAST_STORE=sqlite:/var/lib/ballast/ballast.db
USER 10001:10001
VOLUME /var/lib/ballast
EXPOSE 50051 9464
ENTRYPOINT ["ballastd"]
