import js from "@eslint/js";
import globals from "globals";

const PLAIN_SCRIPTS = [
  "0-core", "1-app", "controls", "forms", "headline", "jobs", "presenting",
  "review-1-tools", "review-2-queue", "saving", "upload",
];

export default [
  { ignores: PLAIN_SCRIPTS.map((name) => `assets/${name}.js`) },
  {
    files: ["assets/**/*.mjs"],
    languageOptions: {
      sourceType: "module",
      globals: { ...globals.browser, windsieve: "readonly", dash_clientside: "readonly", Plotly: "readonly" },
    },
    rules: { ...js.configs.recommended.rules, eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  {
    // Dash loads a file as a module only if its name ends in .mjs.
    files: ["assets/**/*.js"],
    rules: {
      "no-restricted-syntax": ["error", { selector: "Program", message: "Write a new script as a module, named JOB.mjs." }],
    },
  },
];
