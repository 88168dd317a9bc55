// What the JavaScript inside Sluice and its modules runs with, beyond the language itself.

/** The members that Java declared. Each file states the shape it expects. */
declare const host: any;
declare function require(name: string): any;
declare const module: { exports: any };

// The modules that glue requires, which tsc would take for packages.
declare module 'node:buffer';
declare module 'web/*';
declare module 'console';
declare module 'structured_clone';
declare module 'timers';
declare module 'url';
