// <img id=injected src=/injected>
export const say = (text) => console.log(text);
