# The controller. The context is the unpacked archive, which make dist leaves in dist/weir.
ARG BASE=eclipse-temurin:17-jre
FROM ${BASE}
RUN command -v tc && command -v setcap || { \
        apt-get update && apt-get install -y --no-install-recommends iproute2 libcap2-bin \
        && rm -rf /var/lib/apt/lists/*; }
# For BMv2's HTB loop, tc alone takes up NET_ADMIN, if the container is given it.
RUN setcap cap_net_admin=ep "$(readlink -f "$(command -v tc)")" \
    && echo 'weir:x:10001:10001::/var/lib/weir:/bin/sh' >>/etc/passwd \
    && echo 'weir:x:10001:' >>/etc/group \
    && install -d -o weir -g weir /var/lib/weir /var/cache/weir \
    && ln -s /opt/weir/weir /usr/local/bin/weir
COPY lib /opt/weir/lib
COPY topologies /opt/weir/topologies
COPY weir weir.jar LICENSE /opt/weir/
USER 10001:10001
WORKDIR /var/lib/weir
ENV XDG_CACHE_HOME=/var/cache/weir
# The first command makes the class data archive, which no container then has to.
RUN weir --version
EXPOSE 8080
ENTRYPOINT ["weir"]
CMD ["--help"]
