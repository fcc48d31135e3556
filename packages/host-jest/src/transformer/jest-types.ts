// The parts of Jest's interface for transformers that we use, and how its versions differ in them.

export interface ProjectConfig {
  rootDir: string;
  moduleNameMapper: [pattern: string, path: unknown][];
  transform: [pattern: string, path: string, options?: unknown][];
}

export interface TransformOptions {
  config: ProjectConfig;
  configString?: string;
  instrument: boolean;
  supportsStaticESM?: boolean;
  transformerConfig?: unknown;
}

export interface Output {
  code: string;
  map?: object | string | null;
}

/** Jest 26 passes its config before the options: as JSON to `getCacheKey`, and as an object to `process`. */
export type Arguments = [source: string, file: string, ...config: unknown[], options: TransformOptions];

export const withOptions = (args: Arguments, changes: object): Arguments =>
  [...args.slice(0, -1), { ...(args.at(-1) as object), ...changes }] as unknown as Arguments;

export interface Transformer {
  canInstrument?: boolean;
  createTransformer?(options: unknown): Transformer | Promise<Transformer>;
  getCacheKey?(...args: Arguments): string;
  getCacheKeyAsync?(...args: Arguments): Promise<string>;
  /** Before Jest 28 it may give the code alone. */
  process?(...args: Arguments): Output | string;
  processAsync?(...args: Arguments): Promise<Output | string>;
}

// Where we can await, a transformer's async method is preferred to its synchronous one, as Jest itself does.
export const awaitKey = async (transformer: Transformer, args: Arguments): Promise<string | undefined> =>
  transformer[transformer.getCacheKeyAsync ? 'getCacheKeyAsync' : 'getCacheKey']?.(...args);

export const awaitOutput = async (transformer: Transformer, args: Arguments): Promise<Output | string> =>
  transformer[transformer.processAsync ? 'processAsync' : 'process']!(...args);

export type TransformerModule = Transformer & { default?: TransformerModule };

/** A transformer's module exports either the transformer, or a function that makes one from its options. */
export function instanceFrom(
  exports: TransformerModule,
  options: unknown,
): Transformer | Promise<Transformer> {
  const given = exports.default ?? exports;
  return given.createTransformer ? given.createTransformer(options) : given;
}

/** The arguments of one call from Jest, in the same shape for every version. */
export interface Call {
  source: string;
  file: string;
  options: TransformOptions;
  args: Arguments;
}

export function readCall(args: Arguments): Call {
  const [source, file, config] = args;
  const options = args.at(-1) as TransformOptions;
  if (args.length === 3) return { source, file, options, args };
  const given = typeof config === 'string' ? { configString: config } : { config: config as ProjectConfig };
  return { source, file, options: { ...options, ...given }, args };
}
