"""Commands for results, trees and uncertainty."""
