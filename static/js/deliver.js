// The delivery form: fills in the device's location, and does not leave the page while offline.
const form = document.getElementById("delivery");

document.getElementById("locate").addEventListener("click", () => {
  const failure = document.getElementById("not-located");
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      failure.hidden = true;
      form.elements.latitude.value = coords.latitude.toFixed(5);
      form.elements.longitude.value = coords.longitude.toFixed(5);
      form.elements.longitude.dispatchEvent(new Event("input", { bubbles: true }));
    },
    () => (failure.hidden = false),
    { enableHighAccuracy: true, timeout: 20000 },
  );
});

form.addEventListener("submit", (event) => {
  const notice = document.getElementById("offline");
  notice.hidden = navigator.onLine;
  if (!navigator.onLine) {
    event.preventDefault();
    notice.focus();
  }
});
