// The application that the suites test: ten layers of modules, each importing three from the layer below.

export const LAYERS = 10;
export const pathOf = (layer, index) => `layer${layer}/m${index}.js`;

function moduleSource(layer, index, width) {
  const below = layer + 1 < LAYERS ? [0, 1, 7].map((step) => (index + step) % width) : [];
  const imports = below.map(
    (each, n) => `import { label as label${n}, weight as weight${n} } from '../${pathOf(layer + 1, each)}';`,
  );
  return `${imports.join('\n')}

const NAME = 'm${layer}.${index}';

export const weight = Math.max(1, ${below.map((_, n) => `weight${n}`).join(', ')});

export function label(prefix = '') {
  return \`\${prefix}\${NAME}\`;
}

export function describe(options = {}) {
  const parts = [${below.map((_, n) => `label${n}(options.prefix)`).join(', ')}];
  if (options.sorted) parts.sort();
  return { name: label(), parts, weight };
}

export class Service {
  constructor(options) {
    this.options = options;
  }
  summary() {
    return describe(this.options).parts.join(', ');
  }
}
`;
}

/** A module's `weight` is the greatest below it, so a mock anywhere shows in the top one's. */
export function graphFiles(width) {
  const files = {};
  const indexes = Array.from({ length: width }, (_, index) => index);
  for (let layer = 0; layer < LAYERS; layer++) {
    for (const index of indexes) files[`src/${pathOf(layer, index)}`] = moduleSource(layer, index, width);
  }
  const imports = indexes.map((index) => `import { weight as w${index} } from './${pathOf(0, index)}';`);
  files['src/index.js'] =
    `${imports.join('\n')}\nexport const weight = () => Math.max(${indexes.map((index) => `w${index}`)});\n`;
  return files;
}
