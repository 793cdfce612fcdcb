const search = document.getElementById("search");
const verdict = document.getElementById("verdict");
const rows = [...document.querySelectorAll("#table tbody tr")];

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const wanted = !verdict.value || row.dataset.verdict === verdict.value;
    row.hidden = !wanted || !words.every((word) => row.dataset.text.toLowerCase().includes(word));
    document.getElementById(row.dataset.claim).hidden = row.hidden;
  }
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
}

// A link may lead to a claim that the filter hides.
addEventListener("hashchange", () => {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.hidden) {
    search.value = verdict.value = "";
    filter();
    target.scrollIntoView();
  }
});
search.addEventListener("input", filter);
verdict.addEventListener("change", filter);
document.getElementById("filters").hidden = false;
filter();
