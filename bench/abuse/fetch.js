import xhr from 'xhr';

export default async (request, response) => {
  const reply = await xhr.fetch(request.body);
  return response.send(reply.body.length);
};
