// Built by `make paper`. Type no result here: take it from `results`.
#import "layout.typ": *
#let (nb01, nb04, nb05, nb06, nb07, nb08, nb09, nb11, nb14, nb15, nb16) = results
#let setting = nb04.setting
#let outage = nb08.outage
#let PER = math.op("PER")
#let tagged(tag, body) = math.equation(block: true, numbering: _ => tag, body)

#show: report.with("A replication of “Joint Adaptive Modulation-Coding and Cooperative ARQ for Wireless Relay Networks”")

#pad(x: 1.2cm, y: 0.4cm)[
  #set text(size: 9.8pt)
  *Abstract.* Mardani et al. let a relay resend the packets that an adaptive link loses, and choose the switching thresholds of source and relay together. We rederive their analysis, check it by simulation, and regenerate their figures. *We had the paper's text, but neither its plotted curves nor its reference list,* so we compare with its equations and statements, and not with its pictures. The analysis is sound, and the comparisons come out as the paper says. Its headline gain of about half a bit per symbol fits a relay somewhat short of the midpoint. At $d = #setting.d$ the gain peaks at #fixed(nb04.peak) bit/symbol, and a source that resends by itself reaches #fixed(nb04.own_peak). The loss guarantee needs a relay that may wait for its link; at that position, one that cannot loses #percent(outage.strict.first()) of the packets at #db(outage.snr_db.first()). Going past the paper, we design for delivered bits. For traffic that can wait at the source, under a loss target that holds even if the relay cannot wait, the gain at $d = #setting.d$ is up to #fixed(nb09.recommended.peak) bit/symbol; the source's own retransmission into an independent fade gains up to #fixed(nb09.recommended.own_peak). We then ask what a relay is for in slow fading. A source that knows its channel and may stay silent needs no second path to meet the loss target. For a packet with a deadline, a second path saves #db(nb14.deadline.needed_db.first().at(0) - nb14.deadline.needed_db.first().at(1)) in a frozen fade even if the sender adapts its rate, at constant power, which supports the paper's argument.
]

= Introduction

A transmitter that adapts its modulation and coding (AMC) to a fading channel must be cautious if few packets may be lost, and caution costs speed. If failed packets are resent, it can be bolder. Mardani, Harsini, Lahouti and Eliasi @mardani hand that resending, called automatic repeat request (ARQ), to a relay that overheard the packet. They build on the work of Liu, Zhou and Giannakis, who set AMC thresholds for an error target @queuing and combined them with ARQ by the source itself @liu. The paper gives closed forms for the spectral efficiency and the loss rate, and a procedure that shares the loss target between source and relay.

This report summarizes a replication of that paper. The replication itself is a set of Jupyter notebooks, which derive each equation, test it and draw each figure. Every result below is read from those notebooks when the report is built, and the build fails if a fresh run disagrees with what they store. Numbered equations and Figs. 1 to 4 carry the paper's numbers. Sections 2 to 5 replicate; Section 6 is our own.

= The model

A source S sends packets to a destination D (@system). A relay R stands a fraction $d$ of the way between them, and received power falls with distance to the power $alpha$. The S-D and R-D links have independent Rayleigh fading, which is constant within a frame and new in the next. The S-R link does not fade. If D cannot decode a packet and R can, R resends it, at most $N_r$ times. Reports and acknowledgements are instant and correct.

#plot("fig1_system_model", "01_system_model", width: 58%)[The three nodes and their links.] <system>

Both senders have the same modes. Mode $n$ carries $R_n$ bits per symbol, and at a signal-to-noise ratio (SNR) $gamma$ its packet error rate is

#tagged("(1)", $ PER_n (gamma) = min(1, a_n e^(-g_n gamma)). $)

The relay therefore fails to decode mode $n$ with a fixed probability $epsilon_n$. Each sender cuts its SNR axis at a set of thresholds, and uses mode $n$ in the $n$-th interval. Below the lowest threshold it is silent, which is an _outage_. If $p$ is the density of the SNR and $P_n$ the probability of interval $I_n$, the mode's average error rate is

#tagged("(3)", $ overline(PER)_n = 1 / P_n integral_(I_n) PER_n (gamma) thin p(gamma) dif gamma. $)

A packet that takes $L$ symbols per bit scores $1 slash L$, which is $R_n$ if it is sent once in mode $n$. If the relay resends it in mode $m$, the symbols of the two transmissions add up, and it scores $1 slash (1 slash R_n + 1 slash R_m)$. Write $F_n = P_n overline(PER)_n$, and $B_n = (1 - epsilon_n) F_n^(s d)$ for the chance that the packet is passed on to the relay. With one retransmission, the spectral efficiency is the mean score,

#tagged("(2)", $ eta = sum_n R_n (P_n^(s d) - B_n) + sum_(n, m) (B_n P_m^(r d)) / (1 slash R_n + 1 slash R_m). $)

A packet is lost if both receivers miss it, or if the retransmission fails as well. With $r = sum_m F_m^(r d) slash sum_m P_m^(r d)$, the relay's error rate when it does send, the share of the sent packets that are lost is

#tagged("(6)", $ overline(op("PLR")) = (sum_n F_n^(s d) (epsilon_n + (1 - epsilon_n) r)) / (sum_n P_n^(s d)). $)

The design problem is to choose both sets of thresholds so that $eta$ is largest and the loss rate is at most $P_"loss"$. The paper restricts it: every mode of a link must have the same average error rate, $P_(t,s d)$ at the source and $P_(t,r d)$ at the relay. With $overline(epsilon)$ the share of the source's packets that the relay fails to decode, the loss target then fixes

#tagged("(11)", $ P_(t,r d) = (P_"loss" - overline(epsilon) P_(t,s d)) / ((1 - overline(epsilon)) P_(t,s d)), $)

and a search over $P_(t,s d)$ remains. We call this procedure _steps 1-7_, after its numbering in the paper.

= Method

*What we had to assume.* The paper cites its mode table and its threshold rule from an article that we take to be @queuing, and it gives no relay position for its main figure. We use the modes in @modes, which are those of Liu et al. @liu, and set thresholds from the top mode down. We did not read either from those articles' pages. The coefficients agree digit for digit with public programs that use them: one has the whole table @queue, and an unrelated one has the second mode @calcper. The first also confirms our thresholds for Liu et al.; we found no outside code for the top-down rule. Unless we say otherwise, $d = #setting.d$, $alpha = #setting.alpha$, $P_"loss" = #setting.p_loss$ and $N_r = #setting.retries$.

#ruled(
  [The modes, with the coefficients of eq. (1). From `01_system_model.ipynb`.],
  4,
  (left, right, right, right),
  ([Mode], $bold(R_n)$, $bold(a_n)$, $bold(g_n)$),
  nb01.modes.names.zip(nb01.modes.rate, nb01.modes.a, nb01.modes.g).map(
    ((name, rate, a, g)) => (name, fixed(rate, digits: 1), fixed(a), fixed(g, digits: 4)),
  ),
) <modes>

*How the equations were checked.* Each one is derived in a notebook, starting from a single packet. The package that computes them is tested against a literal, scalar reading of the paper that shares no code with it. A simulator plays the protocol packet by packet and uses none of the averaged formulas. Over all schemes and scores, the theory lies inside #nb07.held of its #nb07.intervals confidence intervals, or #percent(nb07.held / nb07.intervals), where #percent(nb07.confidence) is expected. For eq. (2) this checks the algebra alone: the simulator agrees because it, too, scores a packet that meets a relay outage as 0.

*How the claims were judged.* We turned each statement into a measurement that could refute it. Where the paper leaves a parameter open, we looked for a value that supports the claim before we doubted it. The search over $P_(t,s d)$ has several peaks, so we scan its whole range and refine each peak; a local search can end on a poor one.

= The regenerated figures

@gain compares steps 1-7 with AMC alone, which must meet the same target with no retransmission. The gain peaks at #fixed(nb04.peak, digits: 3) bit/symbol, near #db(nb04.at_db). With the source's own retransmission in place of the relay it peaks at #fixed(nb04.own_peak, digits: 3). The first looks like a confirmation of the paper's number, and it is none: of two candidate tables, we made this one our default because it gives that peak. The gain fades at high SNR, where both schemes use the top mode. At low SNR the steps choose a _two-hop_ design, in which the source sends too fast for the destination and really talks to the relay.

#plot("fig2_cooperative_vs_amc", "04_joint_design")[Cooperative ARQ against AMC alone, for two relay positions.] <gain>

@fixed-rate holds each link to one mode, chosen for the mean SNR. Such a link cannot step around a fade, and no pair of modes meets the target below #db(nb05.threshold_db, digits: 2). Each jump in its curve is a faster pair that comes within reach.

#plot("fig3_adaptive_vs_fixed_rate", "05_fixed_rate")[Adaptive against fixed-rate cooperative ARQ.] <fixed-rate>

@traditional removes the relay, so that the source resends, and compares steps 1-7 with the design of Liu et al. @liu. The gap peaks at #fixed(nb06.gap) bit/symbol, near #db(nb06.at_db). That design gives every transmission the same target, and bounds the error rate at each threshold and not on average. We tried all four combinations of the two differences. Splitting the target is enough by itself, as the paper says, and averaging gives much of the gain by itself too. Both let the first transmission be bolder, so their shares overlap and do not add up.

#plot("fig4_traditional_vs_liu", "06_traditional_arq")[Steps 1-7 with no relay, against the design of Liu et al.] <traditional>

= Verdicts

Of the paper's claims, the loss guarantee needs most care. Eq. (6) uses the relay's error rate _when it sends_, so it describes a relay that waits out the outages of its link. The paper's appendix states that conditioning openly. But a wait has no upper bound, while a retransmission limit is there to bound the delay. We therefore also report the _strict_ loss rate, for a relay that must drop the packet.

Eq. (2) has no term for those packets. It is exact if they score 0, and a lower bound on the mean score under either rule (@outages). A waiting relay achieves all that the paper says, and its mean wait is short. A relay that drops scores higher still, but only because a lost packet keeps the score of its one transmission. @verdicts then lists all of the claims.
#given(outage.waits.zip(outage.drops, outage.eq2).all(((a, b, c)) => calc.min(a, b) >= c), "eq. (2) is a lower bound")

#ruled(
  [Steps 1-7 when the relay waits out an outage, or drops the packet. Scores are in bit/symbol, and the wait is the mean before a retransmission. From `08_claims.ipynb`.],
  6,
  right,
  ([Mean SNR], [Eq. (2)], [Score, waits], [Score, drops], [Frames waited], [Loss, drops]),
  range(outage.snr_db.len()).map(k => (
    db(outage.snr_db.at(k)),
    ..(outage.eq2, outage.waits, outage.drops, outage.wait_frames).map(x => fixed(x.at(k))),
    percent(outage.strict.at(k), digits: 1),
  )),
) <outages>

#show figure.where(kind: table): set block(breakable: true)
#ruled(
  [The paper's claims. Each row is computed by `08_claims.ipynb`, which says what it rests on. At $d = 0$ the source resends.],
  (1.3fr, 1.1fr, auto, 2.2fr),
  left,
  ([The paper says], [Verdict], $bold(d)$, [What we measure]),
  nb08.verdicts.map(row => (row.claim, strong(row.verdict), row.d, row.found).map(x => {
    show regex("\"[^\"]*\""): it => "“" + it.text.slice(1, -1) + "”"
    x
  })),
) <verdicts>

The seven slips are these. The sum in $L$ has $m_l$ for $m_k$. Before eq. (4), the number of retransmissions starts at 1 and not at 0. Constraint C is placed in (6), not (5). Step 4 must skip a relay target of 0 too. Two equations are numbered (10). The appendix swaps the meanings of $f$ and $s$. And the relay's integral in eq. (20) has $PER_n$ for $PER_m$.

= Beyond the paper

== Free thresholds, and the bits that arrive

Equal error rates are not optimal. At the best thresholds, one more error buys the same rate everywhere, which ties the error rate at each threshold to the step in rate there. Putting that common price on loss lets us search all ordered thresholds, in which a higher SNR never selects a slower mode. Averaged over the SNR range, the gain over AMC alone then rises from #fixed(nb09.mean_gain.steps) to #fixed(nb09.mean_gain.optimal) bit/symbol. Under the strict loss rate it is #fixed(nb09.mean_gain.strict), and #fixed(nb09.mean_gain.own_strict) with the source's own retransmission. Free thresholds help AMC alone too, by #fixed(nb09.mean_gain.best_alone). A design outside that class can deliver more. At #db(nb09.unordered.snr_db) and $d = #nb09.unordered.d$, sending fast in deep fades, for the relay alone, raises the delivered bits per symbol from #fixed(nb09.unordered.ordered) to #fixed(nb09.unordered.fast_in_fades) at the same loss rate per frame.

#let (steps, greedy, best) = nb09.rivals.goodput
#given(greedy < steps and steps < best, "the optimum of eq. (2) delivers less")
Eq. (2) is a doubtful goal, however. It averages rates over packets and not over time. At #db(nb09.rivals.snr_db), its optimum delivers #fixed(greedy) bit/symbol, which is less than the #fixed(steps) of steps 1-7; #fixed(best) is possible. If traffic can wait at the source, channel reports are up to date, and the target must hold even for a relay that cannot wait, we recommend maximizing this _goodput_ under the strict loss rate. Where retransmissions can wait, designing for eq. (6) delivers more at low SNR. Against the best AMC alone, the recommended design at $d = #setting.d$ gains #fixed(nb09.recommended.peak) bit/symbol at most, and #fixed(nb09.recommended.mean) on average (@recommended). The source's own retransmission gains #fixed(nb09.recommended.own_peak) and #fixed(nb09.recommended.own_mean). The goodput assumes a queue at the relay: without one it is #fixed(nb09.assumed.without_queue) at #db(nb09.assumed.snr_db), not #fixed(nb09.assumed.with_queue). The guarantee assumes a relay that retransmits at once. It does not count the frames in which the source is silent, which are #percent(nb09.assumed.silent_at_0_db) at #db(0), and it is per frame, like eq. (6). A faster frame holds more packets, and per packet, at that position, the design loses up to #fixed(nb09.per_packet) times its target.

#plot("recommended_design", "09_true_optimum")[What resending adds in delivered bits. At low SNR, much of the gain of steps 1-7 comes from letting the relay wait.] <recommended>

== The modem

We rebuilt the error curves from bits, with a convolutional code and a Viterbi decoder. The peak gain of steps 1-7 is then #fixed(nb11.peak_gain.soft) bit/symbol with soft decisions and #fixed(nb11.peak_gain.hard) with hard ones, against #fixed(nb11.peak_gain.published) with the published coefficients. The size of the gain thus depends on the modem, and the package can design on any measured curves in place of eq. (1).

== What a relay is for

#let (still, walking, driving) = range(3)
#let motion = nb14.motion
The paper argues for a relay from correlated fading, which its model does not have. We let each link fade by Clarke's model @clarke, at a carrier of #motion.carrier_ghz GHz. A transmission follows its report of channel state information (CSI) after #motion.report_delay_ms ms, and the next report comes #motion.retry_delay_ms ms later. The outdated CSI breaks the loss guarantee: at #db(nb14.missed.snr_db), steps 1-7 lose #fixed(nb14.missed.times.at(walking), digits: 0) times their target at #nb14.missed.km_h.at(walking) km/h, and #fixed(nb14.missed.times.at(driving), digits: 0) times at #nb14.missed.km_h.at(driving) km/h. Thresholds must then be designed for the delay.

#let (nobody, alone, equal, equal-waits, ..) = nb14.silent.efficiency
#given(equal < alone and alone < equal-waits, "the source lies between the two equal relays")
A relay gives a retransmission, spatial diversity and a path-loss gain. The source's own retransmission has only the first, and an _equal relay_, whose link is independent but no stronger than the source's, has the first two. Let the CSI be perfect, let the retransmission meet the same fade, and let the source stay silent while its link is poor. At #db(nb14.silent.snr_db), optimized thresholds then reach #fixed(nobody) bit/symbol with no retransmission, and #fixed(alone) with the source's own. An equal relay reaches #fixed(equal), or #fixed(equal-waits) if it too may wait. The source meets the target alone by staying silent in the deep fades, which at #db(0) take #percent(nb14.silent_at_lowest) of its frames.

== A packet with a deadline

#let (at-rest, on-foot, running) = nb14.deadline.needed_db
#let (same-fade, second-path) = nb14.deadline.least_loss.at("equal power")
#given(second-path < setting.p_loss and setting.p_loss < same-fade, "a deadline needs the second path")
A source that may stay silent pays by waiting, which neither loss rate counts. Now let a packet and its one retransmission go at once, and count a packet that is held back as lost. No policy then loses less than one that sends both in the most robust mode. At #db(15) in a frozen fade, the source alone thus loses at least #percent(same-fade, digits: 1) of its packets, while an equal relay meets the target. The source alone needs #db(at-rest.at(0), digits: 1), an equal relay #db(at-rest.at(1), digits: 1), and the relay at $d = #setting.d$ needs #db(at-rest.at(2), digits: 1). *With a deadline, the paper's argument holds for senders that adapt their rate too, at constant power.* It is an argument about slow fading: with our delays, the source alone needs #db(on-foot.at(0), digits: 1) at #nb14.deadline.km_h.at(1) km/h, and #db(running.at(0), digits: 1) at #nb14.deadline.km_h.at(2) km/h.

Above those SNRs, adaptation saves symbols. `16_deadline.ipynb` maximizes the delivered bits per symbol sent, with perfect CSI, by putting a price on a lost packet. The same price gives a bound on every policy that meets the target, and ours are within #percent(nb16.gap.continuous, digits: 2) of it; with Chase combining, the bound also rests on an interpolation. The policy for the relay is not a set of ordered thresholds: in a deep fade the source sends fast, to hand the packet to the relay in few symbols. @deadline compares the ways to retransmit. Chase combining lowers the SNR that the relay needs to #db(nb16.needed_db.relay_harq, digits: 1).

#plot("deadline", "16_deadline", width: 50%)[A packet with a deadline. Top: the least loss rate of any policy. Bottom: the score of the best policy that meets the target.] <deadline>

== A satellite link

On a land mobile satellite link, a CSI report arrives too late to follow the fading. It reveals the present shadow, but not the next one. We take one example of Lutz's model @lutz, in which a car moves #nb15.step_m m between a report and its transmission, and clear stretches last #nb15.clear_m m on average. Let the satellite retransmit at once, and optimize its design at 15~dB as if no shadow could begin after a report. That design loses #fixed(nb15.missed.satellite, digits: 0) times its target. The SNR at which the satellite first has a design by itself depends on what may wait: #db(nb15.nothing_waits.alone, digits: 1) if nothing does, #db(nb15.first_waits.alone, digits: 1) if the first transmission waits for a good report, and #db(nb15.all_wait, digits: 1) if the retransmission does too. One shadow in a thousand lasts about a minute. A relay with a clear view of the sky and an unshadowed link of 20~dB to the car lowers the first two to #db(nb15.nothing_waits.relay, digits: 1) and #db(nb15.first_waits.relay, digits: 1). At those limits a link that waits carries very little, and at a useful efficiency the relay saves less. If nothing waits, a retransmission from a second satellite with shadows of its own needs #db(nb15.with_second, digits: 1). This is our own model, and no reproduction of the authors' later work on satellites.

= Limits

- Without the paper's curves, we cannot say that our figures match its own. A difference may come from our mode table, our threshold rule or our relay position.
- The two verdicts on Liu et al. rest on our reading of their rule.
- Acknowledgements are free and correct, receivers combine copies of a packet only where we say so, and the relay's energy is not counted. The S-R link does not fade in Sections 2 to 5, which flatters a distant relay.
- That our optimizer finds the best ordered thresholds is tested against a general one from many starts, and is not proved.
- We compute moving channels with a Gauss-Markov chain. It matches Clarke's model for two moments on a link, which covers our results on Doppler fading, but not a source that retransmits on outdated CSI. We therefore do not say what diversity is worth to such a source if it may stay silent. We took both channel models from secondary sources, and not from the pages of @clarke and @lutz.

To repeat all of this, run `make figures` and `make test` in the repository, and `make paper` for this report. This copy was made by coopamc #results.version, with #results.made_with.join(", ", last: " and ").

#set text(size: 9.5pt)
#bibliography("references.yml", style: "ieee", title: "References")
