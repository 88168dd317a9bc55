functions:
  work: { file: sluice.js, trigger: request, path: work }
