# docker compose --file deploy/compose.yaml up --build, then open port 8080 at /queues/.
x-replica: &replica
  build: ..
  environment:
    DASH_URL_BASE_PATHNAME: /queues/
  mem_limit: 3g
  restart: unless-stopped

services:
  replica-1: *replica
  replica-2: *replica
  proxy:
    image: nginx:stable-alpine
    depends_on: [replica-1, replica-2]
    ports: ["8080:8080"]
    restart: unless-stopped
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
