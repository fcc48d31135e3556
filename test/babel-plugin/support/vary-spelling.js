// Rewrites the files of test/cases in ways that leave their meaning as it is.
const { readFileSync, readdirSync } = require('node:fs');
const { join, sep } = require('node:path');
const { parseSync, transformFromAstSync, traverse, types } = require('@babel/core');
const { CASES } = require('../../hosts/features');

/** Names that look like an assertion, a test, a mock, private state or a compiler's variable. */
const NAMES =
  `t expected expectedUsers context assertReady equals eq suite before isPrivate getBrand importOriginal
  importActual mockUser stub spy mocked fn each vi _db db_1 import_db cov_matrix h createRequire`.split(
    /\s+/,
  );

const TEXTS = [
  'retry this once',
  'new.target',
  'new this()',
  'static #count',
  'this.#secret',
  'super.save()',
  'eval(code)',
  '[native code]',
  'class Store {}',
  'async (importOriginal) =>',
  "require('x')",
  "mock('./x')",
  'module.exports = {}',
  'export * from then',
  '(0, _db.query)()',
  'vi.mock() and jest.mock()',
  'see // liveseam-ignore',
];

const LAYOUTS = [{}, { compact: true }, { concise: true }, { retainLines: true }];

const SETTINGS = { configFile: false, babelrc: false, browserslistConfigFile: false };

/** The keys that the language gives a meaning. A method with such a name may be called by them. */
const BUILT_IN = new Set(
  [Object, Function, Array, String, Map, Set, Promise, Error, Reflect, require('node:events')]
    .flatMap((each) => [each, each.prototype ?? {}])
    .flatMap(Object.getOwnPropertyNames)
    .concat('next', 'return', 'throw', 'toJSON', 'restore', 'default'),
);

const wordsIn = (text) => text.match(/[\w$]+/g) ?? [];

function parse(name) {
  const source = readFileSync(join(CASES, name), 'utf8');
  const sourceType = name.endsWith('.cjs') ? 'script' : 'module';
  return {
    name,
    source,
    ast: parseSync(source, { ...SETTINGS, sourceType, parserOpts: { plugins: ['jsx'] } }),
  };
}

/** The words of a folder's strings, but for the titles of tests. A name among them may be part of an expected result. */
function wordsInStrings(files) {
  const words = new Set();
  for (const { ast } of files) {
    traverse(ast, {
      'StringLiteral|TemplateElement|RegExpLiteral'({ node, parent }) {
        const isTitle = parent.callee?.name === 'test';
        const text = node.pattern ?? node.value.raw ?? node.value;
        for (const word of isTitle || parent.source === node ? [] : wordsIn(text)) words.add(word);
      },
    });
  }
  return words;
}

/** Only a string that is just the name follows a renamed method, as in `spyOn(store, 'save')`. */
function renameMethods(files, fixed, { below, pick }) {
  const methods = new Set();
  const others = new Set(fixed);
  for (const { ast } of files) {
    traverse(ast, {
      Method: ({ node }) => void (!node.computed && node.key.name && methods.add(node.key.name)),
      Scopable: ({ scope }) => Object.keys(scope.bindings).forEach((name) => others.add(name)),
      'ImportSpecifier|ExportSpecifier': ({ node }) => void others.add((node.imported ?? node.exported).name),
      'StringLiteral|TemplateElement|RegExpLiteral'({ node, parent, key }) {
        if (parent.callee?.name === 'test' || (key === 1 && parent.callee)) return;
        for (const word of wordsIn(node.pattern ?? node.value.raw ?? node.value)) others.add(word);
      },
    });
  }
  const used = new Set(files.flatMap(({ source }) => wordsIn(source)));
  const renamed = new Map();
  for (const method of methods) {
    const name = pick(NAMES);
    if (others.has(method) || BUILT_IN.has(method) || used.has(name) || below(4) === 0) continue;
    used.add(name);
    renamed.set(method, name);
  }
  for (const { ast } of files) {
    types.traverseFast(ast, (node) => {
      if (node.type === 'Identifier') node.name = renamed.get(node.name) ?? node.name;
      if (node.type === 'StringLiteral' && renamed.has(node.value))
        Object.assign(node, { value: renamed.get(node.value), extra: undefined });
    });
  }
}

/** Tests reach the top-level names of these files by name, through `internals()`. */
const hasInternals = (name) => /^internals\/lib\/|slugs\.cjs$/.test(name);

function renameLocals({ name: file, ast }, kept, { below, pick }) {
  const used = new Set();
  const variables = new Set();
  traverse(ast, {
    Identifier(path) {
      if (path.key !== 'property' && path.key !== 'key' && path.key !== 'imported') used.add(path.node.name);
    },
    Scopable: ({ scope }) => Object.values(scope.bindings).forEach((each) => variables.add(each)),
  });
  for (const { identifier, path, scope } of variables) {
    const isExported =
      scope.path.isProgram() && (hasInternals(file) || path.find((each) => each.isExportDeclaration()));
    // A capital marks a class, which is a variable of two scopes, or a JSX tag.
    if (isExported || kept.has(identifier.name) || /^[A-Z]|^require$/.test(identifier.name)) continue;
    const name = pick(NAMES);
    if (used.has(name) || below(4) === 0) continue;
    used.add(name);
    scope.rename(identifier.name, name);
  }
}

function addCommentsAndStrings({ ast }, { below, some }) {
  const words = () => [...some(TEXTS), ...some(TEXTS)].join(', ');
  traverse(ast, {
    'Function|Class'({ node }) {
      const { body } = node;
      if (below(2) === 0) types.addComment(body.body?.[0] ?? body, 'leading', ` ${words()} `, below(2) === 0);
      if (node.params?.length > 0 && below(4) === 0)
        types.addComment(node.params[0], 'leading', ` ${words()} `);
    },
    'Program|BlockStatement'({ node }) {
      const text = types.unaryExpression('void', types.stringLiteral(words()));
      if (below(2) === 0) node.body.splice(below(node.body.length + 1), 0, types.expressionStatement(text));
    },
  });
}

function print({ ast, source }, { below, pick }) {
  const { code } = transformFromAstSync(ast, source, {
    ...SETTINGS,
    cloneInputAst: false,
    generatorOpts: pick(LAYOUTS),
  });
  return below(4) === 0 ? code.replaceAll('\n', '\r\n') : code;
}

/** Gives the new text of each file, by its path in test/cases. */
function varyCases(chance) {
  const paths = readdirSync(CASES, { recursive: true }).map((path) => path.replaceAll(sep, '/'));
  const scripts = paths.filter((path) => /\.[cm]?jsx?$/.test(path)).sort();
  const folderOf = (path) => path.split('/')[0];
  const isShared = (path) => /^(installed|support|__mocks__)$/.test(folderOf(path));
  const fixed = scripts.filter(isShared).flatMap((path) => wordsIn(readFileSync(join(CASES, path), 'utf8')));
  const varied = {};
  for (const folder of new Set(scripts.filter((path) => !isShared(path)).map(folderOf))) {
    const files = scripts.filter((path) => folderOf(path) === folder).map(parse);
    const kept = wordsInStrings(files);
    renameMethods(files, fixed, chance);
    for (const file of files) {
      renameLocals(file, kept, chance);
      addCommentsAndStrings(file, chance);
      varied[file.name] = print(file, chance);
    }
  }
  return varied;
}

module.exports = { varyCases };
