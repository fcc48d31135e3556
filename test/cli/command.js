/** Runs the packed package's command in a project. */
const liveseam = (project, ...args) => project.node([project.bin('liveseam'), ...args]);

module.exports = { liveseam };
