// The names that edits put into a source, by which the survey finds them again in slang's tree.

/** Every name that is added starts so, and is no signal. */
export const ADDED = 'nondeduce_';

/** An attribute of each `always` and `initial` block, with its number among the `Places`. */
export const BLOCK_NUMBER = `${ADDED}block`;

/** What the netlist prints when an assumption is broken. */
export const BROKEN_ASSUMPTION = 'nondeduce: assume';

/** How the name of a block starts that holds the copy of what a reset does. */
export const RESET_COPY = `${ADDED}copy_`;

/** How the name of a wire starts that is true while any of a block's resets is active. */
export const JOINED_RESET = `${ADDED}reset_`;

/** An attribute of a block that does not start with a test of its reset. Under the reset it must give constants. */
export const CONSTANT_RESET = `${ADDED}constant_reset`;

/** The one wire in a black box whose body was taken out. */
export const EMPTIED = `${ADDED}emptied`;

/** An attribute of the module that is made up for a black box with no declaration. */
export const UNDECLARED = `${ADDED}undeclared`;
