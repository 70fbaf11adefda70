// What a reader would hold against the page in each frame, written into this document as JSON.
function measure(frame) {
  const page = frame.contentDocument;
  const all = (selector, within = page) => [...within.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const shared = (a, b) => Math.min(
    Math.min(a.right, b.right) - Math.max(a.left, b.left),
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
  );
  const found = { drawn: [], cut: [], overlapping: [], text: page.body.innerText };
  for (const figure of all("figure")) {
    const edge = box(figure.querySelector("svg"));
    if (edge.height > 80 && all("path", figure).some((path) => box(path).width > 0)) found.drawn.push(figure.id);
    const labels = all("text", figure).map((text) => [`${figure.id}: ${text.textContent}`, box(text)]);
    labels.forEach(([name, a], k) => {
      const outside = Math.max(edge.left - a.left, a.right - edge.right, edge.top - a.top, a.bottom - edge.bottom);
      if (outside > 1) found.cut.push(name);
      for (const [other, b] of labels.slice(0, k)) if (shared(a, b) > 1) found.overlapping.push([name, other]);
    });
  }
  found.overflowing = all("html, .grid, dd, li, p")
    .filter((element) => element.scrollWidth > element.clientWidth + 1)
    .map((element) => element.innerText.slice(0, 60));
  found.tallest = Math.max(...all("header, figure").map((element) => element.scrollHeight));
  found.requests = frame.contentWindow.performance.getEntriesByType("resource").map((entry) => entry.name);
  return found;
}

addEventListener("load", () => {
  const frames = [...document.querySelectorAll("iframe")];
  const found = Object.fromEntries(frames.map((frame) => [frame.name, measure(frame)]));
  document.querySelector("pre").textContent = encodeURIComponent(JSON.stringify(found));
});
