assets: public
functions:
  page: { file: page.mjs, trigger: request, path: '*' }
