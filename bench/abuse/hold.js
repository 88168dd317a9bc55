import xhr from 'xhr';

// Holds 3 MB while a slow service answers.
export default async (request, response) => {
  const held = new Uint8Array(3_000_000).fill(1);
  await xhr.fetch(request.body);
  return response.send(held.length);
};
