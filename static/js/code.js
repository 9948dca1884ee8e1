// A letter's QR code and an e-mailed link carry their secret after "#", which browsers never send, so it reaches no log.
const field = document.querySelector('input[name="code"]');

function takeCodeFromAddress() {
  const code = location.hash.slice(1);
  if (!field || !/^[0-9A-Za-z-]{16,19}$/.test(code)) return;
  field.value = code;
  history.replaceState(null, "", location.pathname);
  // A link's token is not the code that the e-mail shows, so seeing it would only puzzle.
  if ("byLink" in field.form.dataset) field.closest(".field").hidden = true;
  field.form.querySelector("button").focus();
}

takeCodeFromAddress();
addEventListener("hashchange", takeCodeFromAddress);
// On a shared device, the Back button must not bring the last voter's code back.
addEventListener("pagehide", () => {
  if (!field) return;
  field.value = "";
  field.closest(".field").hidden = false;
});
