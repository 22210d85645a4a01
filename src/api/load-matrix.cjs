// Loading ml-matrix takes as long as a first solve, and few programs need it. Only CommonJS can put that
// off and still be synchronous, in a way that bundlers follow.
module.exports = () => require("ml-matrix").Matrix;
