// Reordering by touch or mouse. Rows only slide while dragged; the new order comes back from the server.
export function enableDragging(container, onDrop) {
  container.addEventListener("pointerdown", (press) => {
    const handle = press.target.closest(".handle");
    if (!handle || press.button !== 0) return;
    press.preventDefault();
    const row = handle.closest("li");
    const rows = [...row.parentElement.children];
    const from = rows.indexOf(row);
    const middles = rows.map((each) => each.offsetTop + each.offsetHeight / 2);
    const step = row.offsetHeight + parseFloat(getComputedStyle(row).marginBottom);
    const withinList = (event) => event.clientY - row.parentElement.getBoundingClientRect().top;
    const grabbedAt = withinList(press);
    const dragging = new AbortController();
    let to = from;

    function follow(move) {
      const distance = withinList(move) - grabbedAt;
      const gaps = middles.map((middle) => Math.abs(middle - middles[from] - distance));
      to = gaps.indexOf(Math.min(...gaps));
      rows.forEach((each, index) => {
        const makeRoom = index > from && index <= to ? -step : index < from && index >= to ? step : 0;
        each.style.translate = `0 ${each === row ? distance : makeRoom}px`;
      });
      rows[to + Math.sign(distance)]?.scrollIntoView({ block: "nearest" });
    }

    function finish(end) {
      dragging.abort();
      row.classList.remove("dragged");
      rows.forEach((each) => each.style.removeProperty("translate"));
      if (end.type === "pointerup" && to !== from) onDrop(row.dataset.ref, to);
    }

    row.classList.add("dragged");
    handle.setPointerCapture(press.pointerId);
    handle.addEventListener("pointermove", follow, { signal: dragging.signal });
    handle.addEventListener("pointerup", finish, { signal: dragging.signal });
    handle.addEventListener("pointercancel", finish, { signal: dragging.signal });
  });
}
