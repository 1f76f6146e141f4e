// Package sampling draws samples from any density by Markov chain Monte Carlo.
package sampling
