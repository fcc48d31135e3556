import { codedError } from '../../../babel-plugin/src/limits';

export const presetMissing = (file: string, dialect: string, preset: string): Error =>
  codedError(
    'LIVESEAM_PRESET_MISSING',
    `${file} is written in ${dialect}, and nothing is set up to compile that. ` +
      `Run "npm install --save-dev ${preset}"; Liveseam uses it without any config.`,
  );

export const babelMissing = (): Error =>
  codedError(
    'LIVESEAM_BABEL_MISSING',
    'Liveseam compiles with Babel, which is not installed. Run "npm install --save-dev @babel/core".',
  );
