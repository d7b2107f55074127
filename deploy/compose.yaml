# The daemon behind TLS on port 7443. Put the certificate chain and its key in decorum.pem, then:
#
#   docker compose run --rm decorum token add NAME --tokens /var/lib/decorum/tokens
#   docker compose up --detach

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
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    environment:
      DECORUM_BACKEND: decorum:7411
      DECORUM_TLS_CERTIFICATE: /run/secrets/certificate
    secrets: [certificate]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    networks: [inside, outside]
    ports: ["7443:7443"]

networks:
  inside:
    internal: true
  outside:

secrets:
  certificate:
    file: decorum.pem

volumes:
  state:
