import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target"] },
  js.configs.recommended,
  {
    files: ["assets/**", "src/**", "themes/**"],
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
  },
  { files: ["assets/host/**"], languageOptions: { sourceType: "script" } },
  // Tests run in Node, and hand functions to the browser.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
