// A letter's QR code carries the voting code after "#", which browsers never send, so it reaches no log.
const field = document.querySelector('input[name="code"]');

function takeCodeFromAddress() {
  const code = location.hash.slice(1);
  if (!field || !/^[0-9A-Za-z-]{16,19}$/.test(code)) return;
  field.value = code;
  history.replaceState(null, "", location.pathname);
  field.form.querySelector("button").focus();
}

takeCodeFromAddress();
addEventListener("hashchange", takeCodeFromAddress);
