import js from "@eslint/js";

const asMarkup = "Names come from users' files, so text must go in as text.";

export default [
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc knows the browser's names, and checks this
      "curly": "error",
      "eqeqeq": "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML", "write"]
        .map((property) => ({ property, message: asMarkup }))],
      "no-restricted-syntax": ["error", {
        selector: "ImportDefaultSpecifier, ImportNamespaceSpecifier, ExportDefaultDeclaration, ExportSpecifier",
        message: "viewer.go joins the modules into one, which works only for plain named imports and exports.",
      }],
    },
  },
];
