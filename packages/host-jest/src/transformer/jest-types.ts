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

/** Before the options, Jest 26 passes its config: as text for a key, and as an object for a file. */
export type Arguments = [source: string, file: string, ...config: unknown[], options: TransformOptions];

export interface Transformer {
  canInstrument?: boolean;
  createTransformer?(options: unknown): Transformer | Promise<Transformer>;
  getCacheKey?(...args: Arguments): string;
  getCacheKeyAsync?(...args: Arguments): Promise<string>;
  /** Before Jest 28 it may give the code alone. */
  process?(...args: Arguments): Output | string;
  processAsync?(...args: Arguments): Promise<Output | string>;
}

export type TransformerModule = Transformer & { default?: TransformerModule };

export function instanceFrom(
  exports: TransformerModule,
  options: unknown,
): Transformer | Promise<Transformer> {
  const given = exports.default ?? exports;
  return given.createTransformer ? given.createTransformer(options) : given;
}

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
