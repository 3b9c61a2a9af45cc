import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** Holds the arrows between the folders: see docs/architecture.md. */
function forbid(folder, patterns) {
  const message = `${folder}/ may not import this: see docs/architecture.md.`;
  return {
    files: [`${folder}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: patterns.map((regex) => ({ regex, message })) },
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist/', 'lib/', '.spark/', '**/node_modules/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: {
        console: 'readonly',
        process: 'readonly',
        performance: 'readonly',
        URL: 'readonly',
      },
    },
  },
  {
    files: ['{src,grammar,planner,exec}/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  forbid('planner', ['^node:', '^[./]+/(src|exec|grammar)/', '^(zod|apache-arrow)']),
  forbid('grammar', ['^node:', '^[./]+/(src|exec)/', '^(zod|apache-arrow)']),
  forbid('exec', ['^[./]+/(src|grammar)/', '^zod']),
  {
    files: ['planner/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'console'] },
  },
);
