export default (request, response) => {
  response.status = 201;
  response.headers['x-echo'] = request.headers['x-said'] ?? '';
  return response.send({ method: request.method, path: request.path, params: request.params, body: request.body });
};
