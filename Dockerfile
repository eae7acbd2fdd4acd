FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
COPY --from=build /tmp/tallyhouse-*.tgz /tmp/
RUN npm install --global --ignore-scripts /tmp/tallyhouse-*.tgz && rm -r /tmp/tallyhouse-*.tgz /root/.npm
USER node
WORKDIR /home/node
ENV TALLYHOUSE_HOST=0.0.0.0
EXPOSE 3000
ENTRYPOINT ["tallyhouse"]
CMD ["web"]
