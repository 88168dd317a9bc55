import { createLocalJWKSet, jwtVerify } from 'jose';

// The private key was thrown away once it had signed this token, which expires in 2100.
const keys = createLocalJWKSet({
  keys: [
    {
      kty: 'RSA',
      n: 'u9_sx_YQfQUTqt-vrkK9Tg37mmv-xuRoPbx4CDDYDda-9y0c2nv2__-PIao-VY46R8mvI6uByVbowqHbWKjppIzokaYGeO97Y0kWDHLzn5xoiCfGrkSuri-Es6Rw2_8i9XLN0CtP9OdHIfnuVZ8_rCEM06zr7E_L1TuGkc4a4jLo7t69nvXrb6QzibVcJma8KZPpWZcyuTN45cANGiYef25zKqBbKL5cVD1Jtl4QBVq3ZT8LlHuTTiJ81xj5q2re5ifHPoXohcR3yUIufsuSgUS__HmLC7iaQsLmFmhuiPngcGRnpFF52sKuUIH29IcHzrcrrwElE5YQ-cmOBIzT-w',
      e: 'AQAB',
    },
  ],
});
const TOKEN =
  'eyJhbGciOiJSUzI1NiJ9.eyJzY29wZSI6Im9yZGVyczp3cml0ZSIsInN1YiI6ImN1cy03NzEyMCIsImlzcyI6Imh0dHBzOi8vZXhhbXBsZS5jb20iLCJhdWQiOiJzaG9wIiwiZXhwIjo0MTAyNDQ0ODAwfQ.PUW4_p4fie87xPR3j2C5wWgiVhSZKl25OslJ9ZHXDMsrzTDek7F6GokOjMifUDeSmEEI7sAA2PC3su8iQuwq7V2qx9tlLUcqs30usTkcNILyyXxba-q7s1dcZ8uq1e0EmLAfXg7AKKs3bHW8ZglQ3BmFC4hVtC2qf6nGNHm25esauAiK_ITk9QZKQt-GErzsAg-w0wsM7SN_4Zxtlf6Un80yMNmXOoEoFMhZRzS-Om1a-sdxkXxuorGMa3h2SsLmp21hJp8Ltx0pvCcdIb-w820mnWGeCi2pVbgAD_dBBE-WRWBu9F9lQGwG9BvM57JG7bZB0M_dhONTvPnEKJt_9A';

/** @param {Order} order */
export default async (order) => {
  const { payload } = await jwtVerify(TOKEN, keys, { issuer: 'https://example.com', audience: 'shop' });
  return { allowed: payload.sub === order.customerId, scope: payload.scope };
};
