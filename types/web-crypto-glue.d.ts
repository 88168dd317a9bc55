// What the files of Sluice's Web Crypto pass to one another.

/** What `CryptoKey.algorithm` shows beside the name. */
interface KeyDetails {
  hash?: string;
  length?: number;
  namedCurve?: string;
  modulusLength?: number;
  publicExponent?: Uint8Array;
}

/** The inside of a `CryptoKey`. */
interface KeyState {
  scheme: Scheme;
  type: 'secret' | 'public' | 'private';
  extractable: boolean;
  usages: string[];
  details: KeyDetails;
  material: any;
}

/** An algorithm, with the operations that it has. Each reads its own parameters from the script's `algorithm`. */
interface Scheme {
  name: string;
  importKey(format: string, data: any, algorithm: any, extractable: boolean, usages: string[]): unknown;
  exportKey?(format: string, key: KeyState): any;
  generateKey?(algorithm: any, extractable: boolean, usages: string[]): unknown;
  /** The bits to derive for such a key, or null for all that there are. */
  keyLength?(algorithm: any): number | null;
  deriveBits?(algorithm: any, key: KeyState, bits: number | null): Uint8Array;
  sign?(algorithm: any, key: KeyState, data: unknown): Uint8Array;
  verify?(algorithm: any, key: KeyState, data: unknown, signature: unknown): boolean;
  cipher?(algorithm: any, key: KeyState, data: ArrayBuffer | ArrayBufferView, encrypt: boolean): Uint8Array;
  /** A cipher that is only for keys. */
  wrap?: Scheme['cipher'];
}
