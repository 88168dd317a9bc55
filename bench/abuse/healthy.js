export default (request) => {
  request.message.checked = true;
  return request.ok();
};
