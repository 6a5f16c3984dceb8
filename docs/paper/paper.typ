// Built by `make paper`. Type no result here: take it from `results`.
#import "layout.typ": *
#let (nb01, nb04, nb05, nb06, nb07, nb08, nb09, nb11, nb14, nb15, nb16) = results
#let setting = nb04.setting
#let compared = nb08.compared
#let (at-low-snr, at-middle-snr) = compared.controlled
#let (as-in-paper, with-six, equal-energy, delivered) = range(4)
#let PER = math.op("PER")
#let tagged(tag, body) = math.equation(block: true, numbering: _ => tag, body)

#show: report.with("A replication of “Joint Adaptive Modulation-Coding and Cooperative ARQ for Wireless Relay Networks”")

= Summary

A source that adapts its modulation and coding (AMC) to a fading channel must send slowly if few packets may be lost. If failed packets are retransmitted, which is called automatic repeat request (ARQ), it can send faster. Mardani, Harsini, Lahouti and Eliasi @mardani hand the retransmission to a relay that overheard the packet. They derive the spectral efficiency and the packet loss rate, and design the switching thresholds of source and relay together. We rederived their analysis, checked it by simulation, and regenerated their figures. *The analysis is sound, and the comparisons come out as the paper says.*

#heading(level: 2, numbering: none)[What we reproduced]

The relay stands #percent(setting.d) of the way to the destination, which is the position that the paper names for one of its figures.

- The equations for the spectral efficiency and the loss rate agree with a packet simulation. The first is exact if a packet that has to wait at the relay counts with a rate of 0.
- The gain of about half a bit per symbol over AMC alone appears at mean signal-to-noise ratios (SNRs) #compared.about_half. We chose our mode table to match that number; with the other candidate, the range is #compared.about_half_with_six.
- Adaptive rates beat fixed rates at every SNR that we tested. Fixed rates miss the loss target below #db(nb05.threshold_db, digits: 1).
- Without a relay, the paper's design beats the earlier one of Liu, Zhou and Giannakis @liu, by up to #fixed(nb06.gap) bit/symbol, or #fixed(compared.lead_with_six) with the other mode table.

#heading(level: 2, numbering: none)[What we did not reproduce, or only under a condition]

- At lower and higher SNRs the gain is smaller. It is about #fixed(at-low-snr.at(as-in-paper), digits: 1) bit/symbol at #db(compared.snr_db), and it vanishes as the SNR grows.
- The loss target is met if the relay may wait for a usable channel. The paper's loss rate is right for such a relay. With a relay that cannot wait, the same design loses about #percent(compared.strict.B) or more of the packets at #db(compared.snr_db), where #percent(setting.p_loss, digits: 1) is allowed.
- The lead over Liu et al. is largest "for smaller SNRs" in percent, but not in bit/symbol, and only if a retransmission may wait.

#heading(level: 2, numbering: none)[What we could not compare]

- *Our copy of the paper lacks its plotted curves and its reference list.* We compare with its equations and statements, and cannot say that our figures match its own.
- The paper cites its mode table, its threshold rule and the design of Liu et al. from articles that we could not open. We tested two candidate tables, and two readings of the threshold rule. The findings above hold under both readings.

Sections 2 to 5 describe the replication. Section 6 is our own work. Its main finding supports the paper's case for a relay: if a fade outlasts the retransmission and the packet cannot wait, a relay lowers the SNR that the loss target needs from #db(nb14.deadline.needed_db.first().at(0), digits: 1) to #db(nb14.deadline.needed_db.first().at(2), digits: 1).

The replication itself is a set of Jupyter notebooks. Every result in this report is read from them when the report is built. Numbered equations and Figs. 1 to 4 carry the paper's numbers.

#pagebreak(weak: true)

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

*The mode table.* We use the five modes in @modes, which are those of Liu et al. @liu as public programs quote them @queue @calcper. A table with a sixth mode circulates too. We made the five our default because they give a peak gain of #fixed(nb04.peak) bit/symbol, so that match with the paper is no evidence. With six modes the peak is #fixed(compared.peak_with_six).

*The threshold rule.* The paper cites its rule from an article that we take to be @queuing. We set the thresholds from the top mode down, so that each mode averages its target. Under _reading A_, our default, a threshold may then fall below its mode's knee. Under _reading B_, it is raised to the knee. The figures use reading A, and the verdicts hold under both.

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

@gain compares the joint design with AMC alone, which must meet the same loss target with no retransmission. The gain peaks at #fixed(nb04.peak) bit/symbol, near #db(nb04.at_db). It vanishes at high SNR, where both schemes use the top mode. The comparison is at equal power, and AMC alone is silent more often. At equal mean energy, the gain at #db(compared.controlled_db.at(1)) is still #fixed(at-middle-snr.at(equal-energy)) bit/symbol, but at #db(compared.controlled_db.at(0)) it falls from #fixed(at-low-snr.at(as-in-paper)) to #fixed(at-low-snr.at(equal-energy)). In delivered bits per symbol of time, the gain at #db(compared.controlled_db.at(1)) is #fixed(at-middle-snr.at(delivered)).

#plot("fig2_cooperative_vs_amc", "04_joint_design")[Cooperative ARQ against AMC alone, for two relay positions.] <gain>

@fixed-rate holds each link to one mode, chosen for the mean SNR. Such a link cannot keep silent in a fade, and no pair of modes meets the target below #db(nb05.threshold_db, digits: 2). Below that SNR, the adaptive scheme meets the target because it may keep silent. Each jump in the fixed-rate curve is a faster pair that comes within reach.

#plot("fig3_adaptive_vs_fixed_rate", "05_fixed_rate")[Adaptive against fixed-rate cooperative ARQ.] <fixed-rate>

@traditional removes the relay, so that the source retransmits, and compares the joint design with that of Liu et al. @liu. The gap peaks at #fixed(nb06.gap) bit/symbol, near #db(nb06.at_db). The paper attributes its lead to giving the first transmission and the retransmission different error targets. That change alone, made to the design of Liu et al., closes nearly the whole gap. With equal targets the joint design still keeps much of its lead, because it limits the average error rate and not the worst.

#plot("fig4_traditional_vs_liu", "06_traditional_arq")[The joint design with no relay, against the design of Liu et al.] <traditional>

= Verdicts

`08_claims.ipynb` computes these verdicts, each under both readings of the threshold rule. It also judges five smaller claims, and lists seven misprints, none of which changes the paper's figures.

#enum(..nb08.verdicts.map(row => {
  show regex("\"[^\"]*\""): it => "“" + it.text.slice(1, -1) + "”"
  [#strong(row.verdict) #row.evidence]
}))

The loss guarantee needs most care. Eq. (6) uses the relay's error rate _when it transmits_, as the paper's appendix states openly, so it describes a relay that waits out the outages of its link. At $d = #setting.d$ the mean wait is short, at most #fixed(compared.wait_frames, digits: 1) frames, but it has no upper bound. We call the loss rate of a relay that drops those packets the _strict loss rate_. At #db(compared.snr_db) it is #percent(compared.strict.A) under reading A, and #percent(compared.strict.B) under reading B.

The lead over Liu et al. at low SNR needs waiting too. At #db(compared.snr_db) that lead is #fixed(compared.percent_over_liu.waiting, digits: 0)%. If a retransmission cannot wait, and both designs must still meet the target, even the best thresholds lead by only #fixed(compared.percent_over_liu.at_once, digits: 0)%.

= Beyond the paper

== Two-hop forwarding, and the source's own retransmission

At low SNR, under reading A, the paper's search finds a design that the paper does not describe. The source sends too fast for the destination, the relay decodes the packet, and the relay delivers it. This two-hop forwarding makes the jumps of the upper curve in @gain. For a relay at $d = #compared.farther_d$ and #db(compared.snr_db), it raises the gain from #fixed(compared.gain_farther.B) bit/symbol under reading B to #fixed(compared.gain_farther.A).

The paper credits its gain to "retransmission by the relay", but near the peak most of it needs no relay. In the paper's model every transmission meets an independent fade, so the source's own retransmission gains up to #fixed(compared.own_peak) bit/symbol, against the relay's #fixed(nb04.peak).

== Free thresholds, and the bits that arrive

Equal error rates in all modes are not optimal. By putting one price on every lost packet, a Lagrange multiplier, we search all _ordered_ thresholds, in which a higher SNR never selects a slower mode. Averaged over the SNR range, the gain over AMC alone then rises from #fixed(nb09.mean_gain.steps) to #fixed(nb09.mean_gain.optimal) bit/symbol. Under the strict loss rate it is #fixed(nb09.mean_gain.strict).

#let (steps, greedy, best) = nb09.rivals.goodput
#given(greedy < steps and steps < best, "the optimum of eq. (2) delivers less")
Eq. (2) is a doubtful goal, however, because it averages rates over packets and not over time. What a user receives is the _goodput_, the delivered bits per symbol of time. At #db(nb09.rivals.snr_db), the optimum of eq. (2) has a goodput of #fixed(greedy) bit/symbol. The joint design has #fixed(steps), and #fixed(best) is possible.

If data can wait at the source, the CSI is up to date, and the loss target must hold even for a relay that cannot wait, we recommend maximizing goodput under the strict loss rate. This design gains up to #fixed(nb09.recommended.peak) bit/symbol over the best AMC alone (@recommended), and the source's own retransmission gains up to #fixed(nb09.recommended.own_peak). Its goodput assumes a queue at the relay; without one it is #fixed(nb09.assumed.without_queue) at #db(nb09.assumed.snr_db), not #fixed(nb09.assumed.with_queue). Its guarantee assumes a relay that retransmits at once, and like eq. (6) it follows one packet from each frame that the source sends. Counted over all packets, the design loses up to #fixed(nb09.per_packet) times its target.

#plot("recommended_design", "09_true_optimum")[The goodput that a retransmission adds to the best AMC alone, under the strict loss rate.] <recommended>

== The modem

We rebuilt the error curves from bits, with a convolutional code and a Viterbi decoder. The peak gain of the joint design is then #fixed(nb11.peak_gain.soft) bit/symbol with soft decisions and #fixed(nb11.peak_gain.hard) with hard ones, against #fixed(nb11.peak_gain.published) with the published coefficients. The rebuilt curves are steeper, which leaves less for a retransmission to gain. The package can design on any measured curves in place of eq. (1).

== What a relay is for

#let (still, walking, driving) = range(3)
#let motion = nb14.motion
The paper argues for a relay from correlated fading, which its model does not have. We let each link fade by Clarke's model @clarke, at a carrier of #motion.carrier_ghz GHz. The CSI is #motion.report_delay_ms ms old when it is used. This outdated CSI breaks the loss guarantee: at #db(nb14.missed.snr_db), the joint design loses #fixed(nb14.missed.times.at(walking), digits: 0) times its target at #nb14.missed.km_h.at(walking) km/h, and #fixed(nb14.missed.times.at(driving), digits: 0) times at #nb14.missed.km_h.at(driving) km/h. Thresholds must then be designed for the delay.

#let (nobody, alone, equal, equal-waits, ..) = nb14.silent.efficiency
#given(equal < alone and alone < equal-waits, "the source lies between the two equal relays")
A relay gives a retransmission, spatial diversity and a path-loss gain. The source's own retransmission has only the first, and an _equal relay_, whose link is independent but no stronger than the source's, has the first two. Let the CSI be perfect, let the retransmission meet the same fade, and let the source stay silent while its link is poor. At #db(nb14.silent.snr_db), optimized thresholds then reach #fixed(nobody) bit/symbol with no retransmission, and #fixed(alone) with the source's own. An equal relay reaches #fixed(equal), or #fixed(equal-waits) if it too may wait. The source meets the target alone by staying silent in the deep fades, which at #db(0) take #percent(nb14.silent_at_lowest) of its frames.

== A packet with a deadline

#let (at-rest, on-foot, running) = nb14.deadline.needed_db
#let (same-fade, second-path) = nb14.deadline.least_loss.at("equal power")
#given(second-path < setting.p_loss and setting.p_loss < same-fade, "a deadline needs diversity")
A source that may stay silent pays by waiting, which neither loss rate counts. Now let a packet and its one retransmission go at once, and count a packet that is held back as lost. No policy then loses less than one that sends both in the most robust mode. At #db(15), if both transmissions meet the same fade, the source alone thus loses at least #percent(same-fade, digits: 1) of its packets, while an equal relay meets the target. The source alone needs #db(at-rest.at(0), digits: 1), an equal relay #db(at-rest.at(1), digits: 1), and the relay at $d = #setting.d$ needs #db(at-rest.at(2), digits: 1). *With a deadline, the paper's argument holds for senders that adapt their rate too, at constant power.* It is an argument about slow fading: if the retransmission comes #(motion.report_delay_ms + motion.retry_delay_ms) ms later, the source alone needs #db(on-foot.at(0), digits: 1) at #nb14.deadline.km_h.at(1) km/h, and #db(running.at(0), digits: 1) at #nb14.deadline.km_h.at(2) km/h.

Above those SNRs, adaptation saves symbols. `16_deadline.ipynb` maximizes the delivered bits per symbol sent, with perfect CSI, by putting a price on a lost packet. The same price gives a bound on every policy that meets the target, and ours are within #percent(nb16.gap.continuous, digits: 2) of it; with Chase combining, the bound also rests on an interpolation. The policy for the relay is not a set of ordered thresholds: in a deep fade the source sends fast, to hand the packet to the relay in few symbols. @deadline compares the ways to retransmit. Chase combining lowers the SNR that the relay needs to #db(nb16.needed_db.relay_harq, digits: 1).

#plot("deadline", "16_deadline", width: 50%)[A packet with a deadline. Top: the least loss rate of any policy. Bottom: the score of the best policy that meets the target.] <deadline>

== A satellite link

The paper names land mobile satellite links as future work. There the CSI arrives too late to follow the fading. It shows whether the receiver was in a shadow, but not whether a shadow is about to begin. We take one example of Lutz's model @lutz, in which a car moves #nb15.step_m m before its CSI is used, and clear stretches last #nb15.clear_m m on average. A design for #db(15) that ignores the start of new shadows loses #fixed(nb15.missed.satellite, digits: 0) times its target.

The SNR that the satellite needs then depends on what may wait for a clear channel. It needs #db(nb15.nothing_waits.alone, digits: 1) if nothing may wait, and #db(nb15.first_waits.alone, digits: 1) if the first transmission may. A relay with a clear view of the sky and a strong link to the car lowers these to #db(nb15.nothing_waits.relay, digits: 1) and #db(nb15.first_waits.relay, digits: 1). If the retransmission may wait too, the satellite alone needs #db(nb15.all_wait, digits: 1), but one shadow in a thousand lasts a minute or more. At those limits a link that waits carries very little, and at a useful efficiency the relay saves less. This is our own model, and no reproduction of the authors' later work on satellites.

= Limits

- Acknowledgements are free and correct. Unless we say otherwise, schemes are compared at equal power, and receivers do not combine copies of a packet. The S-R link does not fade in Sections 2 to 5, which flatters a distant relay.
- That our optimizer finds the best ordered thresholds is tested against a general one from many starts, and is not proved.
- We compute moving channels with a Gauss-Markov chain. It matches Clarke's model for two moments on a link, which covers our results on Doppler fading, but not a source that retransmits on outdated CSI. We took both channel models from secondary sources, and not from the pages of @clarke and @lutz.

To repeat all of this, run `make figures` and `make test` in the repository, and `make paper` for this report. This copy was made by coopamc #results.version, with #results.made_with.join(", ", last: " and ").

#set text(size: 9.5pt)
#bibliography("references.yml", style: "ieee", title: "References")
