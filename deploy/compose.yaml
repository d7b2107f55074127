# The daemon behind TLS on port 7443. Put the certificate chain and its key in decorum.pem, then:
#
#   docker compose run --rm decorum token add NAME --tokens /var/lib/decorum/tokens
#   docker compose up --detach
#
# A broker for `decorum-batch --nats` on port 4222, and nodes. docs/scaling.md shows how to make
# nats.pem, nats-ca.pem and the token in .env. Then:
#
#   docker compose up --detach --scale node=4 nats node

services:
  decorum:
    build: ..
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    volumes: ["state:/var/lib/decorum"]
    networks: [inside]

  proxy:
    image: haproxy:2.8
    restart: unless-stopped
    depends_on:
      decorum:
        condition: service_healthy
    read_only: true
    # Only its owner on the host may read the key. HAProxy reads it as root, and then gives that up.
    user: root
    cap_drop: [ALL]
    cap_add: [DAC_OVERRIDE, SETGID, SETUID]
    security_opt: ["no-new-privileges:true"]
    environment:
      DECORUM_PROXY_USER: haproxy
      DECORUM_BACKEND: decorum:7411
      DECORUM_TLS_CERTIFICATE: /run/secrets/certificate
    secrets: [certificate]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    networks: [inside, outside]
    ports: ["7443:7443"]

  nats:
    image: nats:2.9
    profiles: [batch]
    restart: unless-stopped
    command: [--config, /etc/nats.conf, --jetstream, --store_dir, /data]
    read_only: true
    cap_drop: [ALL]
    cap_add: [DAC_OVERRIDE] # for the key, which only its owner on the host may read
    security_opt: ["no-new-privileges:true"]
    environment:
      # An empty token would let everyone in. The fallback keeps the broker from starting.
      DECORUM_NATS_TOKEN: ${DECORUM_NATS_TOKEN:-$$NO_TOKEN_IS_SET}
      DECORUM_NATS_CERTIFICATE: /run/secrets/nats-certificate
    secrets: [nats-certificate]
    volumes: ["./nats.conf:/etc/nats.conf:ro", "queue:/data"]
    networks: [inside, outside]
    ports: ["4222:4222"]

  node:
    build: ..
    profiles: [batch]
    restart: unless-stopped
    depends_on: [nats]
    entrypoint: [decorum-node]
    command: [--nats, "tls://nats:4222", --nats-ca, /run/secrets/nats-authority,
              --cache, /var/lib/decorum/cache.db]
    healthcheck:
      disable: true # the image's is for decorumd; a node that cannot work exits
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    environment: [DECORUM_NATS_TOKEN]
    secrets: [nats-authority]
    networks: [inside]

networks:
  inside:
    internal: true
  outside:

secrets:
  certificate:
    file: decorum.pem
  nats-certificate:
    file: nats.pem
  nats-authority:
    file: nats-ca.pem

volumes:
  state:
  queue:
