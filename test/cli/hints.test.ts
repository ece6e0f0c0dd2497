// Doing what a hint says, literally, mends its finding and undoes nobody's work.
import { followHints } from "../support/hints.js";
import { HINT_CASES } from "../support/scenarios/hint-cases.js";

followHints(HINT_CASES);
