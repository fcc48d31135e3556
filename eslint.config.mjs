import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

export default [
  { ignores: ['dist', '.nodes', '**/node_modules', '**/coverage'] },
  js.configs.recommended,
  ...tseslint.configs.recommended.map((config) => ({ ...config, files: ['**/*.{ts,tsx,mts,cts}'] })),
  {
    languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  {
    files: ['packages/**'],
    rules: {
      // A bundle that few runs need is required when its time comes.
      '@typescript-eslint/no-require-imports': 'off',
      'no-restricted-syntax': [
        'error',
        ...[
          "VariableDeclaration[kind!='const']",
          'VariableDeclaration > VariableDeclarator > NewExpression[callee.name=/^(Weak)?(Map|Set)$/]',
          'VariableDeclaration > VariableDeclarator > ArrayExpression',
        ].map((declaration) => ({
          selector: `ExportNamedDeclaration > ${declaration}`,
          message:
            'State has one owner. Keep it private, and export functions that say what they do with it.',
        })),
      ],
    },
  },
  {
    // These run in a browser too, and `process.getBuiltinModule` would get past the check of imports.
    files: ['packages/{protocol,runtime,host-bundle}/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'require'] },
  },
  {
    files: ['test/**', 'examples/**'],
    languageOptions: { globals: { ...globals.jest, ...globals.mocha, ...globals.browser } },
  },
];
