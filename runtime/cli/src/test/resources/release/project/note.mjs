export default (event) => {
  console.log('noted', event.verb);
  return event.ok();
};
