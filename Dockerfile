FROM node:20-bookworm-slim AS build
WORKDIR /opt/tallyhouse
COPY . .
RUN npm ci --ignore-scripts && npm run prepare && npm prune --omit=dev --ignore-scripts && rm -rf .next/cache

FROM node:20-bookworm-slim
COPY --from=build /opt/tallyhouse /opt/tallyhouse
USER node
ENV TALLYHOUSE_HOST=0.0.0.0
EXPOSE 3000
ENTRYPOINT ["node", "/opt/tallyhouse/bin/tallyhouse.mjs"]
CMD ["web"]
