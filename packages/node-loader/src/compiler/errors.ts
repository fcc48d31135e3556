import { codedError } from '@liveseam/protocol';

export const presetMissing = (file: string, dialect: string, preset: string): Error =>
  codedError(
    'PRESET_MISSING',
    `${file} is written in ${dialect}, and nothing is set up to compile that. ` +
      `Run "npm install --save-dev ${preset}"; Liveseam uses it without any config.`,
  );

export const babelMissing = (): Error =>
  codedError(
    'BABEL_MISSING',
    'Liveseam compiles with Babel, which is not installed. Run "npm install --save-dev @babel/core".',
  );
