// Whole words that the chat does not allow, in lower case.
export const RUDE_WORDS = new Set(['darn', 'heck', 'idiot']);
