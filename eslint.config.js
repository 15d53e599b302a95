import js from "@eslint/js";
import tseslint from "typescript-eslint";

const SOURCE = ["src/**/*.ts", "detectors/**/*.ts", "fixes/**/*.ts"];

/** Imports go one way: a layer may use only those before it. Advice and fixes stand side by side. */
const LAYERS = [
  ["src/source"],
  ["src/syntax"],
  ["src/analysis"],
  ["detectors"],
  ["src/advice", "fixes"],
  ["src/engine"],
  ["src/runtime"],
  ["src/report"],
  ["src/cli"],
];
/** Text in, findings out is a pure function. */
const PURE = new Set(["src/source", "src/syntax", "src/analysis", "detectors", "src/advice", "fixes"]);

const layering = LAYERS.flatMap((layer, index) =>
  layer.map((folder) => {
    const later = LAYERS.slice(index)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [
      ...later.map((other) => ({
        regex: `^\\..*/${other.replace("src/", "")}/`,
        message: `${folder} comes before ${other}.`,
      })),
      ...(PURE.has(folder)
        ? [{ regex: "^node:(fs|child_process|net|worker_threads)", message: `${folder} does no I/O.` }]
        : []),
      ...(folder === "src/syntax"
        ? []
        : [{ regex: "tree-sitter", message: "Only src/syntax touches tree-sitter." }]),
    ];
    return { files: [`${folder}/**/*.ts`], rules: { "no-restricted-imports": ["error", { patterns }] } };
  }),
);

export default tseslint.config(
  { ignores: ["dist/"] },
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["**/*.{js,cjs}"],
    languageOptions: {
      globals: {
        console: "readonly",
        process: "readonly",
        URL: "readonly",
        Buffer: "readonly",
        performance: "readonly",
        __dirname: "readonly",
      },
    },
  },
  {
    files: SOURCE,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "@typescript-eslint/no-non-null-assertion": "error",
      // It misjudges assertions that `noUncheckedIndexedAccess` makes necessary.
      "@typescript-eslint/no-unnecessary-type-assertion": "off",
    },
  },
  ...layering,
);
