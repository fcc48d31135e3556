import logger, { one, two } from './live-source.js';

const kept = logger;
export const seen = () => [one(), two(), kept.info(), kept.warn()];
