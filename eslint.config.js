import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { tsImport } from "tsx/esm/api";
import typescript from "typescript-eslint";
import { layers } from "./scripts/lint-layers.js";

const { default: hardware } = await tsImport("./gen/lint/eslint.ts", import.meta.url);

const unusedVariables = ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }];

export default defineConfig(
  { ignores: ["dist/", "out/"] },
  js.configs.recommended,
  {
    files: ["index.ts", "{hdl,gen,tb,host,cli}/**/*.ts", "scripts/**/*.{js,ts}"],
    extends: [typescript.configs.strictTypeChecked, hardware],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    plugins: { alewife: { rules: { layers } } },
    rules: {
      "alewife/layers": "error",
      eqeqeq: "error",
      // tsc checks names, in JavaScript too.
      "no-undef": "off",
      "@typescript-eslint/strict-boolean-expressions": "error",
      // Hardware statements read best as `when(enable, () => value.set(1))`.
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // `interface UInt extends …` gives a type the name that errors and declarations show.
      "@typescript-eslint/no-empty-object-type": [
        "error",
        { allowInterfaces: "with-single-extends" },
      ],
      "@typescript-eslint/no-unused-vars": unusedVariables,
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["test/**/*.{ts,js}", "*.config.ts"],
    extends: [typescript.configs.recommended],
    rules: {
      "@typescript-eslint/no-explicit-any": "off",
      "@typescript-eslint/no-unused-vars": unusedVariables,
    },
  },
);
