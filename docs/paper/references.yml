mardani:
  type: article
  title: Joint Adaptive Modulation-Coding and Cooperative ARQ for Wireless Relay Networks
  author: ["Mardani, M.", "Harsini, J. S.", "Lahouti, F.", "Eliasi, B."]
  date: 2008
  page-range: 319-323
  serial-number: {arxiv: "0811.4397"}
  url: https://arxiv.org/abs/0811.4397
  parent: {type: proceedings, title: Proc. ISWCS}
liu:
  type: article
  title: Cross-layer combining of adaptive modulation and coding with truncated ARQ over wireless links
  author: ["Liu, Q.", "Zhou, S.", "Giannakis, G. B."]
  date: 2004
  page-range: 1746-1755
  serial-number: {doi: 10.1109/TWC.2004.833474}
  parent: {type: periodical, title: IEEE Trans. Wireless Commun., volume: 3, issue: 5}
queuing:
  type: article
  title: "Queuing with adaptive modulation and coding over wireless links: cross-layer analysis and design"
  author: ["Liu, Q.", "Zhou, S.", "Giannakis, G. B."]
  date: 2005
  page-range: 1142-1153
  parent: {type: periodical, title: IEEE Trans. Wireless Commun., volume: 4, issue: 3}
clarke:
  type: article
  title: A statistical theory of mobile-radio reception
  author: ["Clarke, R. H."]
  date: 1968
  page-range: 957-1000
  parent: {type: periodical, title: Bell Syst. Tech. J., volume: 47, issue: 6}
queue:
  type: web
  title: "wangshi01/queue_matlab, PEFv2/rayleighMarkovModel.m, commit 7709d2f"
  url: https://github.com/wangshi01/queue_matlab
calcper:
  type: web
  title: "jiazhuoGou/simulation, Utilize/CalcPer.m"
  url: https://github.com/jiazhuoGou/simulation
