export default (request) => request.abort('not wanted');
