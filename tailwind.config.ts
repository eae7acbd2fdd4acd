import type { Config } from "tailwindcss";

// Screens name a colour by its job. src/app/globals.css gives each a light and a dark value.
const COLORS =
  "canvas surface sunken line line-strong ink muted accent accent-soft on-accent good good-soft warn warn-soft bad bad-soft";

export default {
  theme: {
    extend: {
      colors: Object.fromEntries(COLORS.split(" ").map((name) => [name, `var(--${name})`])),
      fontFamily: { sans: ["Inter Variable", "system-ui", "sans-serif"] },
      boxShadow: { raised: "0 1px 2px rgb(16 24 40 / 0.06)", overlay: "0 16px 48px rgb(16 24 40 / 0.24)" },
    },
  },
} satisfies Config;
