// Answers with the headers that the query names.
export default {
  fetch: (request) => new Response('', { headers: new URL(request.url).searchParams }),
};
