import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/target/'] },
  js.configs.recommended,
  { rules: { eqeqeq: ['error', 'smart'], 'no-var': 'error', 'prefer-const': 'error' } },
  {
    // Sandbox resources are CommonJS, with the members declared in Java as `host`.
    files: ['{runtime,modules}/*/src/main/resources/**/*.js'],
    ignores: ['runtime/**/console/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: { host: 'readonly' } },
  },
  { files: ['runtime/**/{console,pages}/*.{js,mjs}'], languageOptions: { globals: globals.browser } },
  {
    files: ['{functions-examples,modules/java-module,bench/project,runtime/cli/src/main/starter}/**/*.js'],
    languageOptions: { globals: { require: 'readonly', console: 'readonly' } },
  },
  { files: ['bench/libraries/**/*.js'], languageOptions: { globals: globals.worker } },
  { files: ['functions-examples/sensors/*.js'], languageOptions: { globals: { process: 'readonly' } } },
  { files: ['functions-examples/*/public/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
];
