const encoder = new TextEncoder();

/** @param {Order} order */
export default async (order) => {
  const secret = encoder.encode('a secret for the benchmark');
  const key = await crypto.subtle.importKey('raw', secret, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  const signature = new Uint8Array(await crypto.subtle.sign('HMAC', key, encoder.encode(JSON.stringify(order))));
  return { signature: Array.from(signature, (byte) => byte.toString(16).padStart(2, '0')).join('') };
};
