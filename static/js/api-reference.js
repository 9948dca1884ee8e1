// Swagger UI, from the files that django-ninja ships.
const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.url,
  validatorUrl: null, // or it would send our address to an outside validator
  deepLinking: false, // it puts links inside buttons, which screen readers cannot reach
  defaultModelsExpandDepth: -1,
});
