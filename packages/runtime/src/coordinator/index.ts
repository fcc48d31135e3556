// The coordinator. A host reports what happens in its runner and its loader, and this decides what follows: how long
// each patch and mock lasts, which modules a test file gets a copy of, and where each import leads.
import { trustFlows } from '../lifetimes/flow';
import { contextForLoads } from '../mocks/plan-copies';
import * as events from './events';
import { closeFile, closeFiles, endRun, fileLoaded, isTestFileOf, openFile, openListedFile } from './files';
import * as routes from './routes';

export const coordinator = {
  openFile,
  openListedFile,
  fileLoaded,
  isTestFileOf,
  closeFile,
  closeFiles,
  endRun,
  ...events,
  trustFlows,
  ...routes,
  contextForLoads,
};
