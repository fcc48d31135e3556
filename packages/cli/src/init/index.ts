import { type Command, Refusal } from '../command';

export const init: Command = {
  summary: '',
  help: '',
  flags: {},
  takesPaths: false,
  run: () => Promise.reject(new Refusal('This command is not built yet.')),
};
