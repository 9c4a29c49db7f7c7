// Sphinx's own weights, and then lessons first and the API last.
var Scorer = {
  score: ([page, , , , score]) => {
    if (page.includes("/api")) return score / 100;
    return /^notebooks\/[^/]+\/\d/.test(page) ? score + 20 : score;
  },
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
