/** @type {import("next").NextConfig} */
export default {
  poweredByHeader: false,
  // `npm test` runs the type checker, so a start does not wait for it.
  typescript: { ignoreBuildErrors: true },
  // The build is part of a first start. These two shorten it, and stack traces keep their names.
  experimental: { serverMinification: false },
  webpack: (config) => ({ ...config, cache: false }),
  images: { unoptimized: true },
  // Loaded from node_modules at run time: they read their own files, or are shared with the command.
  serverExternalPackages: ["pdfkit", "pg", "pino", "read-excel-file", "graphile-worker"],
};
