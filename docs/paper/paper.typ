// Built by `make paper`. Type no result here: take it from `results`.
#import "layout.typ": *
#let (nb01, nb04, nb05, nb06, nb07, nb08, nb09, nb14) = results
#let setting = nb04.setting
#let PER = math.op("PER")
#let tagged(tag, body) = math.equation(block: true, numbering: _ => tag, body)

#show: report.with("A replication of “Joint Adaptive Modulation-Coding and Cooperative ARQ for Wireless Relay Networks”")

= Summary

A source that adapts its modulation and coding (AMC) to a fading channel must send slowly if few packets may be lost. If failed packets are retransmitted, which is called automatic repeat request (ARQ), it can send faster. Mardani, Harsini, Lahouti and Eliasi @mardani hand the retransmission to a relay that overheard the packet. They derive the spectral efficiency and the packet loss rate, and design the switching thresholds of source and relay together. We rederived their analysis, checked it by simulation, and regenerated their figures. *The analysis is sound, and the comparisons come out as the paper says.*

#heading(level: 2, numbering: none)[What we reproduced]

The relay stands #percent(setting.d) of the way to the destination, which is the position that the paper names for one of its figures.

- The equations for the spectral efficiency and the loss rate agree with a packet simulation. The first is exact if a packet that has to wait at the relay counts with a rate of 0.
- The gain of about half a bit per symbol over AMC alone appears at mean signal-to-noise ratios (SNRs) #nb08.about_half. We chose our mode table to match that number; with the other candidate, the range is #nb08.about_half_with_six.
- Adaptive rates beat fixed rates, which miss the loss target below #db(nb05.threshold_db, digits: 1).
- Without a relay, the paper's design beats the earlier one of Liu, Zhou and Giannakis @liu, by up to #fixed(nb06.gap) bit/symbol, or #fixed(nb08.lead_with_six) with the other mode table.

#heading(level: 2, numbering: none)[What holds only under a condition]

- With the relay at that position, the gain is smaller at lower and higher SNRs. The paper names no position for this claim.
- The loss target is met if the relay may wait for a usable channel. With a relay that drops a packet which it cannot send at once, the same design loses #percent(nb08.strict.B) or more of the packets at #db(nb08.lowest_db), where #percent(setting.p_loss, digits: 1) is allowed.

#heading(level: 2, numbering: none)[What we could not compare]

- *Our copy of the paper lacks its plotted curves and its reference list.* We compare with its equations and statements, and cannot say that our figures match its own.
- The paper cites its mode table, its threshold rule and the design of Liu et al. from articles that we could not open. We tested two candidate tables, and two readings of the threshold rule. The findings above hold under both readings.

Sections 2 to 5 describe the replication, and Section 6 gives three findings of our own.

The replication itself is a set of Jupyter notebooks. Every result in this report is read from them when the report is built. Numbered equations and Figs. 1 to 4 carry the paper's numbers.

= The model

A source S sends packets to a destination D (@system). A relay R stands a fraction $d$ of the way between them, and received power falls with distance to the power $alpha$. The S-D and R-D links have independent Rayleigh fading, which is constant within a frame and new in the next. The S-R link does not fade. If D cannot decode a packet and R can, R retransmits it, at most $N_r$ times. Channel state information (CSI) and acknowledgements are fed back at once and without error.

#plot("fig1_system_model", "01_system_model", width: 58%)[The three nodes and their links.] <system>

Both senders have the same modes. Mode $n$ carries $R_n$ bits per symbol, and at the SNR $gamma$ its packet error rate is

#tagged("(1)", $ PER_n (gamma) = min(1, a_n e^(-g_n gamma)). $)

Every packet fails below the SNR $ln(a_n) slash g_n$, which we call the mode's _knee_. The relay fails to decode mode $n$ with a fixed probability $epsilon_n$. Each sender cuts its SNR axis at a set of thresholds, and uses mode $n$ in the $n$-th interval. Below the lowest threshold it is silent, which is an _outage_. If $p$ is the density of the SNR and $P_n$ the probability of interval $I_n$, the mode's average error rate is

#tagged("(3)", $ overline(PER)_n = 1 / P_n integral_(I_n) PER_n (gamma) thin p(gamma) dif gamma. $)

A packet that is transmitted once in mode $n$ has the rate $R_n$. If the relay retransmits it in mode $m$, the symbols of the two transmissions add up, and its effective rate is $1 slash (1 slash R_n + 1 slash R_m)$. Write $F_n = P_n overline(PER)_n$, and $B_n = (1 - epsilon_n) F_n^(s d)$ for the probability that the packet is passed on to the relay. With one retransmission, the spectral efficiency is the mean effective rate,

#tagged("(2)", $ eta = sum_n R_n (P_n^(s d) - B_n) + sum_(n, m) (B_n P_m^(r d)) / (1 slash R_n + 1 slash R_m). $)

A packet is lost if both receivers miss it, or if the retransmission fails as well. With $r = sum_m F_m^(r d) slash sum_m P_m^(r d)$, the relay's error rate when it does send, the share of the sent packets that are lost is

#tagged("(6)", $ overline(op("PLR")) = (sum_n F_n^(s d) (epsilon_n + (1 - epsilon_n) r)) / (sum_n P_n^(s d)). $)

The design problem is to choose both sets of thresholds so that $eta$ is largest and the loss rate is at most $P_"loss"$. The paper restricts it: every mode of a link must have the same average error rate, $P_(t,s d)$ at the source and $P_(t,r d)$ at the relay. With $overline(epsilon)$ the share of the source's packets that the relay fails to decode, the loss target then fixes

#tagged("(11)", $ P_(t,r d) = (P_"loss" - overline(epsilon) P_(t,s d)) / ((1 - overline(epsilon)) P_(t,s d)), $)

and a search over $P_(t,s d)$ remains. We call the result the _joint design_.

= Method

*The mode table.* We use the five modes in @modes, which are those of Liu et al. @liu as public programs quote them @queue @calcper. A table with a sixth mode circulates too. We made the five our default because they give a peak gain of #fixed(nb04.peak) bit/symbol, so that match with the paper is no evidence. With six modes the peak is #fixed(nb08.peak_with_six).

*The threshold rule.* The paper cites its rule from an article that we take to be @queuing. We set the thresholds from the top mode down, so that each mode averages its target. Under _reading A_, our default, a threshold may then fall below its mode's knee. Under _reading B_, it is raised to the knee. The figures use reading A, and the verdicts hold under both. The repository draws the figures under either.

*The setting.* The paper gives no relay position for its Fig. 2. Unless we say otherwise, $d = #setting.d$, $alpha = #setting.alpha$, $P_"loss" = #setting.p_loss$ and $N_r = #setting.retries$, as in its Fig. 3.

#ruled(
  [The modes, with the coefficients of eq. (1). From `01_system_model.ipynb`.],
  4,
  (left, right, right, right),
  ([Mode], $bold(R_n)$, $bold(a_n)$, $bold(g_n)$),
  nb01.modes.names.zip(nb01.modes.rate, nb01.modes.a, nb01.modes.g).map(
    ((name, rate, a, g)) => (name, fixed(rate, digits: 1), fixed(a), fixed(g, digits: 4)),
  ),
) <modes>

*How the equations were checked.* Each one is derived in a notebook, starting from a single packet. The package that computes them is tested against a literal reading of the paper that shares no code with it. A simulator plays the protocol packet by packet, and uses none of the averaged formulas. The theory lies inside #nb07.held of its #nb07.intervals confidence intervals, or #percent(nb07.held / nb07.intervals), where #percent(nb07.confidence) is expected.

= The regenerated figures

@gain compares the joint design with AMC alone, which must meet the same loss target with no retransmission. The gain peaks at #fixed(nb04.peak) bit/symbol, near #db(nb04.at_db). It vanishes at high SNR, where both schemes use the top mode. The comparison is at equal power. AMC alone is silent more often, so at low SNR it also spends less energy.

#plot("fig2_cooperative_vs_amc", "04_joint_design")[Cooperative ARQ against AMC alone, for two relay positions.] <gain>

@fixed-rate holds each link to one mode, chosen for the mean SNR. Such a link cannot keep silent in a fade, and no pair of modes meets the target below #db(nb05.threshold_db, digits: 2). Below that SNR, the adaptive scheme meets the target because it may keep silent. Each jump in the fixed-rate curve is a faster pair that comes within reach.

#plot("fig3_adaptive_vs_fixed_rate", "05_fixed_rate")[Adaptive against fixed-rate cooperative ARQ.] <fixed-rate>

@traditional removes the relay, so that the source retransmits, and compares the joint design with that of Liu et al. @liu. The gap peaks at #fixed(nb06.gap) bit/symbol, near #db(nb06.at_db). The paper attributes its lead to giving the first transmission and the retransmission different error targets. That change alone, made to the design of Liu et al., closes nearly the whole gap.

#plot("fig4_traditional_vs_liu", "06_traditional_arq")[The joint design with no relay, against the design of Liu et al. @liu. The legend has the paper's number for that article.] <traditional>

= Verdicts

The verdicts assume, as the paper does, that the fading is independent from one frame to the next. `08_claims.ipynb` shows the test and the control behind each. It also judges five smaller claims, and lists seven misprints, none of which changes the paper's figures.

#enum(..nb08.verdicts.map(row => {
  show regex("\"[^\"]*\""): it => "“" + it.text.slice(1, -1) + "”"
  [#strong(row.verdict) #row.evidence]
}))

= Beyond the paper

== Two-hop forwarding

At low SNR, under reading A, the paper's search finds a design that the paper does not describe. The source sends too fast for the destination, the relay decodes the packet, and the relay delivers it. At $d = #nb04.two_hop.d$ and #db(nb04.two_hop.snr_db), #percent(nb04.two_hop.target) of the first transmissions fail, and the efficiency is #fixed(nb04.two_hop.efficiency) bit/symbol, against #fixed(nb04.two_hop.under_b) under reading B. A mode serves for this only once the relay decodes it almost without fail, which makes the jumps of the upper curve in @gain. If the S-R link has Rayleigh fading too, the search at that point returns to a careful source.

== What the per-mode rule costs

Equal error rates in all modes are not optimal. The best thresholds put one price, a Lagrange multiplier, on every lost packet. Like the paper's, they never select a slower mode at a higher SNR, and a policy without that restriction can gain more. Averaged over the SNR range, the best thresholds raise the gain over AMC alone from #fixed(nb09.mean_gain.steps, digits: 3) to #fixed(nb09.mean_gain.optimal, digits: 3) bit/symbol, so with the relay near the source the paper's rule costs little on average. With a distant relay it can cost much more: at $d = #nb09.distant.d$ and #db(nb09.distant.snr_db), the optimum leads by #percent(nb09.distant.lead).

#let lowest = nb09.at_lowest_snr
#let (steps, greedy, best) = nb09.rivals.goodput
#given(greedy < steps and steps < best, "the optimum of eq. (2) delivers less")
Eq. (2) is a poor goal for an optimizer, however, because it averages rates over packets and not over time. What a user receives is the _goodput_, the delivered bits per symbol of time. At #db(nb09.rivals.snr_db), the optimum of eq. (2) has a goodput of #fixed(greedy) bit/symbol, which is less than the joint design's #fixed(steps). If both aim at the goodput, free thresholds lead the paper's rule by #fixed(nb09.goodput_lead, digits: 3) bit/symbol on average, and by #percent(lowest.goodput / lowest.by_rule - 1) at #db(lowest.snr_db).

The rule gives something in return. Eq. (6) follows one packet from each frame, but a faster frame holds more packets. Under the rule all modes fail equally often, so if the relay decodes every mode, the joint design meets its target over all packets too. Free thresholds need not.

== What a relay is for

#let wait = nb14.wait_or_relay
#let (beside, halfway) = nb14.coherence_times
#given(calc.round(wait.equal_fd_t / wait.coherence_fd_t) == 1, "the relay is worth one coherence time")
#given(wait.one_retransmission_gap_db < 1, "one retransmission comes near the bound")
The paper cites correlated fading as a case for relays, and leaves it to future work. We let each link fade by Clarke's model @clarke, with the Doppler frequency $f_D$, and give a packet eight frames that are evenly spread up to a deadline $T$. At constant power and without combining, a source alone loses least if it repeats its slowest mode until the packet arrives. @wait shows the mean SNR that it then needs. With perfect CSI, a source that retransmits only once comes within #db(wait.one_retransmission_gap_db, digits: 1) of that bound.

A relay at $d = #setting.d$ that retransmits once, at once, needs #db(wait.at_once_db, digits: 1), which is the paper's own power threshold from eq. (15). With no time to wait, the source alone needs #db(wait.no_wait_db, digits: 1). It catches up at $T = #fixed(wait.equal_fd_t) slash f_D$, or #fixed(wait.equal_on_foot_ms, digits: 0) ms at 3 km/h and #nb14.motion.carrier_ghz GHz. *So this relay is worth a wait of about one coherence time*, which we take as the first zero of the correlation, $#fixed(wait.coherence_fd_t) slash f_D$. A relay beside the source is worth #fixed(beside, digits: 1) coherence times, and one halfway to the destination #fixed(halfway, digits: 1). Given the same deadline, the relay at $d = #setting.d$ keeps a lead of #db(wait.last_lead_db) at $T = 1 slash f_D$, of which #db(wait.last_lead_beside_db) remains without its stronger link. A relay therefore matters most to packets whose deadline is short against the coherence time.

#plot("wait_or_relay", "14_channels_that_remember")[The mean S-D SNR that the loss target needs, against the packet's deadline.] <wait>

Further notebooks treat the relay's position and other design questions (10), the modem (11 and 13), outdated CSI (14), a satellite link (15), and the best policy for a packet that cannot wait (16).

= Limits

- Acknowledgements are free and correct, schemes are compared at equal and constant power, and receivers do not combine copies of a packet.
- Except where we say so, the S-R link does not fade, which flatters a distant relay.
- That our optimizer finds the best thresholds is tested against a general one from many starts, and is not proved.
- We took Clarke's model from secondary sources, and not from the pages of @clarke.

To repeat all of this, run `make figures` and `make test` in the repository, and `make paper` for this report. This copy was made by coopamc #results.version, with #results.made_with.join(", ", last: " and ").

#set text(size: 9.5pt)
#bibliography("references.yml", style: "ieee", title: "References")
