// What the JavaScript inside Sluice and its modules runs with, beyond the language itself.

/** The members that Java declared. Each file states the shape it expects. */
declare const host: any;
declare function require(name: string): any;
declare const module: { exports: any };
